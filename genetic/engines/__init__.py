"""The algorithms, one in each file. `registry.py` names them."""
