"""The kinds of chart, each a fixed Altair spec that is fed with rows and parameters.

A spec holds nothing from the warehouse. Names reach a chart only as values of its parameters, so
none is ever read as a field name or an expression, and the page needs each spec just once.
"""
