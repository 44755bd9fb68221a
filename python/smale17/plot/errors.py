"""What ends a run early."""
from __future__ import annotations


class Failure(Exception):
    """One line for the user, and the exit status. The line is empty if it has been said."""

    def __init__(self, message: str, status: int = 2) -> None:
        super().__init__(message)
        self.status = status


def cannot(action: str, place: object, error: OSError, status: int = 2) -> Failure:
    return Failure(f"cannot {action} {place}: {error.strerror or error}", status)
