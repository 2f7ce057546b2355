"""Several objectives: the front, its hypervolume, preferences and SMAA-2."""
