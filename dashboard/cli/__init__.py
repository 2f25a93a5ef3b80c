"""The commands, and their output in a terminal."""

from .commands import main

__all__ = ["main"]
