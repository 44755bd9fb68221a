"""Proofs, studies and checks of a user's algorithm."""
