"""Reference points, and how stocks respond to fishing."""
