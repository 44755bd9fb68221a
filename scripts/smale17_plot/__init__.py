"""Figures and an HTML report from the records and traces of smale17."""
