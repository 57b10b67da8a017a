"""Separating fishing from natural mortality."""
