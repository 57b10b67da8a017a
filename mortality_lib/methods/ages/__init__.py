"""Total mortality from the numbers caught at each age."""
