"""A kernel is taken from the cache exactly when nothing that it froze has changed."""

import importlib
import sys

import pytest

from trauma_exp._support.compiled import digest_of

SOURCES = {
    "frozen_values": """
from typing import NamedTuple
SLACK, SCALE, UNUSED = 1, 10, 0
class Pair(NamedTuple):
    first: int
    second: int
""",
    "frozen_kernels": '''
import frozen_values
from frozen_values import SLACK, Pair
from trauma_exp._support.compiled import compiled, inlined

@compiled
def kernel(number, pair: Pair = None):
    """The words of a docstring."""
    return part(number) * frozen_values.SCALE

@inlined
def part(number):
    return number + SLACK

def unrelated():
    return 5
''',
}


@pytest.fixture
def after_edit(tmp_path, monkeypatch):
    """Import the two modules afresh, with one text replaced."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def load(old="", new=""):
        for name, source in SOURCES.items():
            file, edited = tmp_path / f"{name}.py", source.replace(old, new)
            if not file.exists() or file.read_text() != edited:
                file.write_text(edited)
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        return importlib.import_module("frozen_kernels")

    yield load
    for name in SOURCES:
        sys.modules.pop(name, None)


def test_an_edit_to_a_constant_in_another_file_compiles_anew_and_no_other_edit_does(after_edit):
    def run(*edit):
        module = after_edit(*edit)
        return module.kernel(7), bool(module.kernel.stats.cache_hits)

    assert run()[0] == 80
    assert run("= 1, 10, 0", "= 1, 10, 3") == (80, True)
    assert run("= 1, 10, 0", "= 2, 10, 0")[0] == 90


@pytest.mark.parametrize(
    ("old", "new", "is_frozen"),
    [
        ("1, 10, 0", "1, 20, 0", True),
        ("number + SLACK", "number - SLACK", True),
        ("first: int\n    second: int", "second: int\n    first: int", True),
        ("return 5", "return 6", False),
        ("The words", "Other\n    words", False),
    ],
)
def test_the_digest_follows_what_is_frozen(after_edit, old, new, is_frozen):
    before = digest_of(after_edit().kernel)
    assert (digest_of(after_edit(old, new).kernel) != before) == is_frozen
