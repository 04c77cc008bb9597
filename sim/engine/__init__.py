"""Fitting a spec, and simulating blocks of trajectories from it. Nothing here does I/O."""
