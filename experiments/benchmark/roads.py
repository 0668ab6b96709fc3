"""Routing on a synthetic country: `python -m experiments.benchmark.roads [NODES]`.

The map is a square lattice of winding roads, 400 km across at the full size, as a real .osm.pbf.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import osmium
import psutil
from osmium.osm.mutable import Node, Way

NODES, CALLS, CENTERS = 5_000_000, 100_000, 100
TARGET_SECONDS, TARGET_GB = 180, 4

_STEP_DEGREES = 0.0009  # 100 m between nodes, near the equator
_BLOCK = 6  # steps between junctions, so that one node in 11 is a junction
_LONGEST_DRIVE_MIN = 40
_ROUTE = f"""
import sys
import numpy as np
from trauma_exp._inputs.maps.routing import route
from trauma_exp._inputs.maps.settings import MapSettings
from trauma_exp._problem.sites import Centers

position = np.random.default_rng(0).uniform(0, float(sys.argv[2]), ({CALLS + CENTERS}, 2))
centers = Centers.of([f"c{{j}}" for j in range({CENTERS})], position[{CALLS}:])
routed = route(sys.argv[1], MapSettings(), position[:{CALLS}], centers, {_LONGEST_DRIVE_MIN})
print(f"{{np.isfinite(routed.roads.length).any(axis=1).mean():.1%}}")
"""


def roads(nodes: int = NODES) -> Iterator[tuple[str, ...]]:
    """Each run is a process of its own, with its imports."""
    yield "nodes", "run", "seconds", "CPU seconds", "peak GB", "target", "calls in ground reach"
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "synthetic.osm.pbf")
        written, degrees = write_lattice(file, nodes)
        target = f"{TARGET_SECONDS} s, {TARGET_GB} GB"
        for run in "first", "cached":
            *figures, in_reach = _measure(file, degrees)
            yield f"{written:,}", run, *figures, target, in_reach


def write_lattice(file: Path, at_least_nodes: int) -> tuple[int, float]:
    """Gives the number of nodes, and the side in degrees. A way runs for one block."""
    side = int(np.ceil(np.sqrt(at_least_nodes / (2 * _BLOCK - 1)))) * _BLOCK + _BLOCK + 1
    on_line = np.arange(side) % _BLOCK == 0
    is_node = on_line[:, None] | on_line
    ids = np.cumsum(is_node).reshape(is_node.shape)
    steps = np.argwhere(is_node)
    position = (steps + np.random.default_rng(0).uniform(-0.3, 0.3, steps.shape)) * _STEP_DEGREES
    with osmium.SimpleWriter(file) as writer:
        for number, (lat, lon) in enumerate(position, start=1):
            writer.add_node(Node(id=number, location=(lon, lat)))
        for number, (nodes, tags) in enumerate(_ways(ids), start=1):
            writer.add_way(Way(id=number, nodes=nodes, tags=tags))
    return len(position), side * _STEP_DEGREES


def _ways(ids: np.ndarray) -> Iterator[tuple[list[int], dict[str, str]]]:
    for lines in ids[::_BLOCK], ids.T[::_BLOCK]:
        for number, line in enumerate(lines):
            tags = {"highway": "residential", "name": f"Street {number}"}
            if number % 50 == 0:
                tags |= {"highway": "trunk", "maxspeed": "110"}
            elif number % 10 == 0:
                tags |= {"highway": "secondary"}
            elif number % 10 in (3, 7):
                tags |= {"oneway": "yes" if number % 10 == 3 else "-1"}
            for start in range(0, len(line) - 1, _BLOCK):
                yield line[start : start + _BLOCK + 1].tolist(), tags


def _measure(file: Path, degrees: float) -> tuple[str, ...]:
    command = [sys.executable, "-c", _ROUTE, str(file), str(degrees)]
    environment = {**os.environ, "TRAUMA_EXP_CACHE": str(file.parent)}
    started, peak, cpu = time.perf_counter(), 0, 0.0
    with psutil.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak, cpu = max(peak, process.memory_info().rss), sum(process.cpu_times()[:2])
            time.sleep(0.02)
        seconds, printed = time.perf_counter() - started, process.communicate()[0]
        if process.poll():
            raise RuntimeError(f"Routing on {file} failed")
    return f"{seconds:.0f}", f"{cpu:.0f}", f"{peak / 1e9:.2f}", printed.strip()


if __name__ == "__main__":
    for row in roads(*map(int, sys.argv[1:])):
        print(f"| {' | '.join(row)} |", flush=True)
