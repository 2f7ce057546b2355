"""Drawing charts with matplotlib. `render.py` names the painter of each type."""
