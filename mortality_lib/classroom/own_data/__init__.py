"""From a file to estimates and a report, without writing code."""
