"""From bytes to text and documents, and comparing what people type."""
