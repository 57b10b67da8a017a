"""Growth, and total mortality from lengths."""
