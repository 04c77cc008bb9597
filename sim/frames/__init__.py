"""A run as Polars frames, named and shaped like the tables of the schema `sim`."""
