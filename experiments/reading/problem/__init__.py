"""What a `[problem]` table draws in: its files and units, and what there is to say about them."""
