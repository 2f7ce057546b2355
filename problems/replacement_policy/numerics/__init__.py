"""Lifetimes, integrals and renewal functions of many assets at once.

Each function of time takes `rows`, which say whose each time is, and broadcast against the times.
"""
