"""Mortality from marked fish: recaptures, tag returns and telemetry."""
