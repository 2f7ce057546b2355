"""What the commands that solve nothing do: `check`, `schema`, `fit` and `report`."""
