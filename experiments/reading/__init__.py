"""Reading what users write and save."""
