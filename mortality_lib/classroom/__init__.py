"""Explorers, exercises, the printed-value check and the command line."""
