"""How long a user waits, beside the first release on the same machine."""

import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path
from statistics import mean, median

from experiments.benchmark.commands import SWEEP, Measured, measure
from experiments.benchmark.kernels import Table

_RELEASED = "353c9a4"
_ROOT = Path(__file__).parents[2]
_COMMANDS = {"the card's sweep": SWEEP, "evaluate": ("method=evaluate", "plan=korea_2019")}
# A solve, a bound and a replay, short enough for their compiling to stand out from the noise.
_SHORT_RUN = "instance=jan1", "solver.max_iterations=2", "draw=false"
_REPEATS = 3


def waiting() -> Table:
    """Each command in a new folder, so with a new MLflow database; the median of three."""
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

        seconds = [[compiling(version) for version in versions] for _ in range(_REPEATS)]
        yield "compiling, in the first run", *_side_by_side(seconds), "0.5", "", ""
        for name, arguments in _COMMANDS.items():
            pairs = [[run(version, arguments) for version in versions] for _ in range(_REPEATS)]
            seconds = [[m.seconds for m in pair] for pair in pairs]
            r = (f"{mean(result['r'] for result in m.results):.3f}" for m in pairs[0])
            yield name, *_side_by_side(seconds), "0.6", *r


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
