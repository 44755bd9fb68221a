"""Runs code as its author wrote it: every real number is the machine's, and integers stay free.

A function is compiled again from its source, and gets globals of its own on each machine.
"""
from .entry import lift

__all__ = ["lift"]
