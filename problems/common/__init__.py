"""What several models share: components, limits, schedules and policies."""
