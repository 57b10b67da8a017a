"""Measurements of the workbook's speed, each beside its baseline."""
