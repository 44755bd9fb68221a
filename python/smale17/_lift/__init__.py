"""Runs code as its author wrote it: every real number is the machine's, and integers stay free.

docs/internals/lifting.md has the design, and the order of these modules.
"""
from .entry import lift

__all__ = ["lift"]
