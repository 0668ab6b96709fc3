"""Hydra's submitit launcher leaves at the first job that dies, and never cancels the others."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from unittest.mock import patch


@contextmanager
def waiting_for_all_jobs(launcher: str) -> Iterator[None]:
    """Wait for every submitted job before an error goes on; cancel them on Ctrl-C."""
    if "submitit" not in launcher:
        yield
        return
    from submitit import AutoExecutor

    jobs: list[Any] = []
    submit = AutoExecutor.map_array

    def submit_and_wait(*arguments: Any) -> list[Any]:
        jobs.extend(submit(*arguments))
        for job in jobs:
            job.wait()
        return jobs

    try:
        with patch.object(AutoExecutor, "map_array", submit_and_wait):
            yield
    except KeyboardInterrupt:
        for job in jobs:
            with suppress(Exception):
                job.cancel(check=False)
        raise
