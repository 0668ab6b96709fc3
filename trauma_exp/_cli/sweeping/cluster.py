"""A launcher for submitit that waits for every job, and cancels them all on Ctrl-C.

Hydra's own leaves at the first job that dies, and keeps to itself the handles of the others.
"""

# mypy: disable-error-code="import-untyped"

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from typing import Any

from hydra.core.singleton import Singleton
from hydra_plugins.hydra_submitit_launcher.config import BaseQueueConf
from hydra_plugins.hydra_submitit_launcher.submitit_launcher import SlurmLauncher
from submitit import AutoExecutor


def launch_and_wait(launcher: Any, jobs: Sequence[Sequence[str]], first: int) -> None:
    """Submit the jobs and wait for them all. Each node calls Hydra's `launcher`."""
    calls = [
        (list(overrides), "hydra.sweep.dir", number, str(number), Singleton.get_state())
        for number, overrides in enumerate(jobs, first)
    ]
    submitted = _executor(launcher).map_array(launcher, *zip(*calls, strict=True))
    try:
        for job in submitted:
            job.wait()
    except KeyboardInterrupt:
        for job in submitted:
            with suppress(Exception):
                job.cancel(check=False)
        raise
    for job in submitted:
        job.results()  # raises if it died


def _executor(launcher: Any) -> AutoExecutor:
    """submitit wants the cluster's name before each setting that only that cluster has."""
    cluster = "slurm" if isinstance(launcher, SlurmLauncher) else "local"
    common = {field.name for field in fields(BaseQueueConf)}
    settings = {k if k in common else f"{cluster}_{k}": v for k, v in launcher.params.items()}
    retries = {key: settings.pop(key) for key in settings.keys() & {f"{cluster}_max_num_timeout"}}
    executor = AutoExecutor(settings.pop("submitit_folder"), cluster, **retries)
    executor.update_parameters(**settings)
    return executor
