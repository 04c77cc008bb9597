"""Valuing a fund's pensions under a run. docs/actuaries/valuation.md has the method."""
