"""What a problem's author reads: `Problem`, and the types that it declares and returns."""
