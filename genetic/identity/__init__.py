"""Telling whether stored work was made by the inputs and the code at hand."""
