"""What to give up when no plan is feasible: small changes to the inputs, each shown by a plan."""
