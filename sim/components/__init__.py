"""Mortality, fertility and migration: from observations to factors, and on to rates."""
