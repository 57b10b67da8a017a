"""Tools for the authors of the workbook."""
