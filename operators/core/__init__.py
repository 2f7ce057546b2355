"""What every package stands on: the one error, parameters, array types and random numbers."""
