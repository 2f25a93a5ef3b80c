"""How a long computation reports its progress."""

from collections.abc import Callable
from typing import TypeAlias

# Called with the share done, from 0 to 1. It may raise `StoppedError`.
Progress: TypeAlias = Callable[[float], None]


class StoppedError(Exception):
    """The user wants the work to end. Work that has a best answer so far may catch this, and give that."""


def unwatched(share: float) -> None:
    """The progress of work that nobody watches."""


def part_of(progress: Progress, number: int, parts: int) -> Progress:
    """For one of several equal parts of the work."""
    return lambda share: progress((number + share) / parts)
