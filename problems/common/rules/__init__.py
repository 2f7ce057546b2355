"""A planner's rules for any schedule. Each counts the actions that it matches, and limits the count."""
