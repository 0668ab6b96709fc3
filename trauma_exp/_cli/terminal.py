"""Print to the terminal. Nothing is read as markup, so users' text stays text."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console, RenderableType
from rich.text import Text

_WIDTH_IN_A_FILE = 150
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")

_out = Console(
    markup=False,
    highlight=False,
    emoji=False,
    width=None if sys.stdout.isatty() else _WIDTH_IN_A_FILE,
)
_err = Console(markup=False, highlight=False, emoji=False, stderr=True)


def plain(text: str, style: str = "") -> Text:
    """Return the text without the characters that could steer a terminal."""
    return Text(_CONTROL.sub("?", text), style)


def say(text: str = "", style: str = "") -> None:
    _out.print(plain(text, style), soft_wrap=True)  # unbroken, so that paths can be copied


def show(table: RenderableType) -> None:
    _out.print(table)


def warn(text: str) -> None:
    _err.print(plain(f"Warning: {text}", "yellow"), soft_wrap=True)


def short(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


@contextmanager
def working(on: str, visible: bool = True) -> Iterator[Callable[[str], None]]:
    """Show a spinner and the seconds gone, and yield a function that changes its words."""
    if not (visible and _out.is_terminal):
        yield lambda on: None
        return
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}"), TimeElapsedColumn()
    with Progress(*columns, console=_out, transient=True) as progress:
        task = progress.add_task(on)
        yield lambda on: progress.update(task, description=on)
