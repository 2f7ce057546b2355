"""Numbers and units as people write them, and bringing a problem's to one unit of each kind."""
