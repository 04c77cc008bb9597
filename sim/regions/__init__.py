"""Splitting a country's trajectories among its regions."""
