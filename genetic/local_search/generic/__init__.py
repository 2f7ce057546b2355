"""The local searches for a problem that has none of its own."""
