"""The Python API, which the command line calls too. docs/python.md is its guide."""
