"""One run: its settings, when it stops, its best plan, its workers, and how it ends in a result."""
