"""Tuning of solver settings: what to search, the race, the verdict and the report."""
