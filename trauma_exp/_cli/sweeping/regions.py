"""`instance=regions`, which in a sweep stands for the real regions and a sample of random ones.

A sweeper makes products of lists, and these instances are no product of names and seeds.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from hydra.core.utils import JobReturn, JobStatus

from trauma_exp._cli.arguments import key_of
from trauma_exp._cli.sweeping.batch import Overrides
from trauma_exp._cli.sweeping.sweep import Sweep
from trauma_exp._inputs.scenarios import REGIONS, sample_of_regions
from trauma_exp._support.settings import COUNT

_SEED = "instance.seed"


@dataclass(frozen=True)
class OverRegions:
    """Stands before a `Sweep`. A job becomes one for each region, and is worth their mean."""

    sweep: Sweep

    def launch(self, job_overrides: Sequence[Overrides], initial_job_idx: int) -> list[JobReturn]:
        groups = [jobs_for(job) for job in job_overrides]
        returns = iter(self.sweep.launch([job for jobs in groups for job in jobs], initial_job_idx))
        means = (np.mean([r.return_value for r in islice(returns, len(g))], 0) for g in groups)
        return [JobReturn(status=JobStatus.COMPLETED, _return_value=x.tolist()) for x in means]


def jobs_for(job: Overrides) -> list[Overrides]:
    """Return a job for each region, or the job itself if it names another instance."""
    if f"instance={REGIONS}" not in job:
        return [job]
    typed = {key_of(word): word.partition("=")[2] for word in job}.get(_SEED, "0")
    others = [word for word in job if key_of(word) not in ("instance", _SEED)]
    regions = sample_of_regions(COUNT(_SEED, int(typed) if typed.isdecimal() else typed))
    return [[f"instance={name}", f"{_SEED}={seed}", *others] for name, seed in regions]
