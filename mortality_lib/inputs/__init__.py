"""File readers and the bundled data."""
