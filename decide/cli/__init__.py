"""The `decide` command. Only this package prints."""

from decide.cli._main import main

__all__ = ["main"]
