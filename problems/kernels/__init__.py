"""Compiled code: how it is declared, its random numbers, and its cache."""
