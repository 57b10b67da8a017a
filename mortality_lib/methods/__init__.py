"""The estimators, one module or folder per family."""
