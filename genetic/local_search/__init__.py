"""Improving single plans: the generic search, and how a run shares its effort among searches."""
