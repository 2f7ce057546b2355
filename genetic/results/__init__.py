"""What `solve` and `evaluate` give back, and the report on one plan."""
