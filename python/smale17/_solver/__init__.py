"""The solver's commands as functions, and their results."""
