"""Valuing a fund's pensions under a run. docs/how-to/valuation.md has the method."""
