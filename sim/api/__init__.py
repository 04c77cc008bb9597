"""The Python API, which the command line calls too. docs/how-to/python.md is its guide."""
