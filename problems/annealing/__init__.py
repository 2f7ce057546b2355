"""The one compiled local search. A model supplies its state and its moves."""
