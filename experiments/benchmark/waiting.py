"""How long a user waits, beside an earlier release on the same machine."""

import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path
from statistics import mean, median

from experiments.benchmark.commands import SWEEP, Measured, measure
from experiments.benchmark.kernels import Table

_RELEASED = "42dd9b6"
_ROOT = Path(__file__).parents[2]
_EVALUATE = "method=evaluate", "plan=korea_2019"
_NO_SLOWER = "a ratio of 1"
# A solve, a bound and a replay, short enough for their compiling to stand out from the noise.
_SHORT_RUN = "instance=jan1", "solver.max_iterations=2", "draw=false"


def waiting(full: bool) -> Table:
    """Time each command in a new folder, so with a new MLflow database; if `full`, three times."""
    repeats = range(3 if full else 1)
    yield "command", "seconds", f"at {_RELEASED}", "ratio", "target", "mean r", f"at {_RELEASED}"
    with tempfile.TemporaryDirectory() as scratch:
        versions = {"now": _ROOT, "released": _checkout(Path(scratch, "released"))}

        def run(version: str, arguments: tuple[str, ...]) -> Measured:
            cache = str(Path(scratch, f"compiled_{version}"))
            environment = {"PYTHONPATH": str(versions[version]), "NUMBA_CACHE_DIR": cache}
            return measure(tempfile.mkdtemp(dir=scratch), *arguments, environment=environment)

        def compiling(version: str) -> float:
            shutil.rmtree(Path(scratch, f"compiled_{version}"), ignore_errors=True)
            return run(version, _SHORT_RUN).seconds - run(version, _SHORT_RUN).seconds

        seconds = [[compiling(version) for version in versions] for _ in repeats]
        yield "compiling, in the first run", *_side_by_side(seconds), _NO_SLOWER, "", ""
        pairs = [[run(version, SWEEP) for version in versions] for _ in repeats]
        seconds = [[m.seconds for m in pair] for pair in pairs]
        r = (f"{mean(result['r'] for result in m.results):.3f}" for m in pairs[0])
        yield "the card's sweep", *_side_by_side(seconds), _NO_SLOWER, *r
        pairs = [[run(version, _EVALUATE) for version in versions] for _ in range(3)]
        seconds = [[m.answer_seconds for m in pair] for pair in pairs]
        yield "evaluate, until its answer", *_side_by_side(seconds), "2 s", "", ""
        seconds = [[m.seconds for m in pair] for pair in pairs]
        yield "evaluate, until it ends", *_side_by_side(seconds), "", "", ""


def _side_by_side(pairs: list[list[float]]) -> tuple[str, ...]:
    now, released = map(median, zip(*pairs, strict=True))
    return f"{now:.1f}", f"{released:.1f}", f"{now / released:.2f}"


def _checkout(folder: Path) -> Path:
    archive = folder.with_suffix(".tar")
    if subprocess.run(["git", "archive", "-o", archive, _RELEASED], cwd=_ROOT).returncode:
        raise SystemExit(f"This part needs a git clone that has the commit {_RELEASED}.")
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
    return folder
