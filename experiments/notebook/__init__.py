"""Answers as DataFrames, figures and HTML. pandas and matplotlib are imported only when asked for."""
