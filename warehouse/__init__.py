"""Owns the DuckDB file: opening it, loading statistics, running dbt, reporting."""
