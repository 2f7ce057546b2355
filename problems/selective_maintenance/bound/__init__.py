"""The system as subsystems with a price on each limit, for a bound.

`table.py` underestimates what a subsystem will cost from any ages on, and `beam.py` searches the true
ages under its guidance.
"""
