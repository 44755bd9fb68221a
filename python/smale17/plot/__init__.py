"""Figures and an HTML report from the records and traces of smale17.

scripts/plot runs this package on its own, so it imports nothing from the rest of smale17.
"""
