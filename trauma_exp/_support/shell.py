"""Quote the commands that we print, so that they can be pasted into this machine's shell."""

import re
import shlex
import sys
from collections.abc import Iterable


def quote(word: str) -> str:
    """Quote a word if it needs it. Windows' two shells agree only on double quotes."""
    if sys.platform != "win32":
        return shlex.quote(word)
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    # Backslashes count only before a quote, and the closing one is a quote too.
    return '"' + re.sub(r'(\\*)("|$)', lambda m: m[1] * 2 + m[2] * 2, word) + '"'


def join(words: Iterable[str]) -> str:
    """Return the words as one command."""
    return " ".join(map(quote, words))
