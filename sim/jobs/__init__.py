"""Whole tasks on a warehouse: simulate, repeat and backtest. The API calls these."""
