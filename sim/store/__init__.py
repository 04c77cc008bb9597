"""The one edge between the engine and the warehouse: it reads marts and writes `sim.*`."""
