"""Model specs, estimation and simulation."""
