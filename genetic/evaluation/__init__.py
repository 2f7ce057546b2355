"""From plans to their figures: checked, remembered, simulated and ranked."""
