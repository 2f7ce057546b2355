"""The tables and the quadrature behind `model.py`."""
