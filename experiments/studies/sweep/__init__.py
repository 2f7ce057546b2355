"""Sweeps of a problem's inputs: their scenarios and report."""
