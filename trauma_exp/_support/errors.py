"""Errors that a user can mend. Each takes one message, so that it can cross between processes."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """A file or a setting is wrong. The message names it and says how to mend it."""


class PluginError(InputError):
    """A plugin broke its contract. The message names the plugin and its file."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that points from a misspelled word to the right ones."""
    known = sorted(choices)
    if close := get_close_matches(word, known, n=1):
        return f"Did you mean {close[0]!r}?"
    more = ", …" if len(known) > 12 else ""
    return f"Choose from: {', '.join(known[:12])}{more}." if known else "There are none."
