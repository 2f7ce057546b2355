"""The quadrature behind the tables of `model.py`."""
