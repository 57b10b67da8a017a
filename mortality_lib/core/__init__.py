"""Estimates, errors, input checks, regression and likelihood fitting."""
