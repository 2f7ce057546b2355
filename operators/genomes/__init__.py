"""The spaces that plans live in."""
