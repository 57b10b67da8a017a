"""The figures that results draw of themselves, one module per family of methods."""
