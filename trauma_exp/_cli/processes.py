"""Set up a command's processes, and end those that it starts with it."""

import io
import os
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache

import psutil

_LOOK_EVERY_S = 0.1


@contextmanager
def environment(values: Mapping[str, str | None]) -> Iterator[None]:
    """Set environment variables within the block. An empty value unsets its variable."""

    def set_all(values: Mapping[str, str | None]) -> None:
        for name, value in values.items():
            if value:
                os.environ[name] = value
            else:
                os.environ.pop(name, None)

    before = {name: os.environ.get(name) for name in values}
    set_all(values)
    try:
        yield
    finally:
        set_all(before)


def print_any_text() -> None:
    """Replace the letters that the output's encoding lacks, as a file's on Windows lacks most."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


@cache
def end_with(parent: int) -> None:
    """End this process when its parent is gone. One that is killed outright cannot see to that."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_LOOK_EVERY_S)
        os._exit(1)

    if parent != os.getpid():
        threading.Thread(target=watch, daemon=True).start()
