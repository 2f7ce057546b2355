"""Comparisons of solver settings: their runs, statistics and report."""
