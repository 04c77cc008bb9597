"""Valuing a fund's pensions under a run. docs/methods/valuation.md has the method."""
