"""Productivity, wages and financial markets, after Muns (2015)."""
