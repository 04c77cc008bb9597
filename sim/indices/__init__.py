"""Time-series processes for the indices of the age models."""
