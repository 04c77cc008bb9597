"""The parts of the report. Each function turns one run, or all of them, into blocks."""
