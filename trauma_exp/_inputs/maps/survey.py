"""The long work: read a map, and time every drive on it."""

import hashlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trauma_exp._inputs.maps.drives import minutes_to_each, place_on_roads
from trauma_exp._inputs.maps.extent import box_around, grid_over
from trauma_exp._inputs.maps.map_file import MapFile
from trauma_exp._inputs.maps.network import RoadNetwork, build_network
from trauma_exp._inputs.maps.osm_file import Say, read_ways
from trauma_exp._inputs.maps.parts import find_parts
from trauma_exp._inputs.maps.settings import OFF_ROAD_KMH, MapSettings
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Bools, Floats

_BYTES_PER_NODE = 200  # at the peak, while the network is built and searched
_DECIMALS = 4  # of a minute, so that a written table is short and still exact


class SurveyOrder(NamedTuple):
    """What is to be timed. With the map and the speeds, it is all that a survey depends on."""

    position: Floats
    is_call: Bools  # per position; the others are places
    centers: Floats
    longest_min: float
    with_grid: bool


class Survey(NamedTuple):
    """All that a run needs of a map. Each field can be stored as an array."""

    minutes: Floats  # [position, center]
    off_road_km: Floats  # per position; inf if no road is near enough
    is_cut_off: Bools  # per position: its roads touch those of no center
    center_off_road_km: Floats
    grid_lat: Floats
    grid_lon: Floats
    grid_minutes: NDArray[np.float16]
    box: Floats
    network_id: str
    road_km: float
    parts: int
    scraps: int
    broken_ways: int  # some of whose nodes are not in the file


def survey_map(file: MapFile, settings: MapSettings, order: SurveyOrder, say: Say) -> Survey:
    """Time the drives to the centers from the positions, and from a grid for drawing the reach."""
    position, is_call, centers, longest_min, with_grid = order
    network, box, broken_ways = _read_network(file, settings, say)
    parts, stretches = find_parts(network), network.stretches
    best_pace = min(stretches.forward_pace.min(), 60 / OFF_ROAD_KMH)
    lat, lon = grid_over(box, centers, longest_min / best_pace) if with_grid else np.empty((2, 0))
    grid = np.stack(np.meshgrid(lat, lon, indexing="ij"), axis=-1)

    say(f"Finding the nearest road for {len(position):,} positions")
    goals, starts = place_on_roads(network, parts, centers, position, is_call, grid.reshape(-1, 2))
    minutes = np.empty((len(position), len(centers)))
    grid_minutes = np.empty((len(centers), *grid.shape[:2]), dtype=np.float16)
    for center, found in enumerate(minutes_to_each(network, goals, starts, longest_min)):
        say(f"Routing to center {center + 1:,} of {len(centers):,}")
        minutes[:, center] = found[: len(position)].round(_DECIMALS)
        grid_minutes[center] = found[len(position) :].reshape(grid.shape[:2])

    part = parts.part[stretches.tail]
    served = part[goals.stretch[np.isfinite(goals.off_road_km)]]
    off_road_km, stretch = starts.off_road_km[: len(position)], starts.stretch[: len(position)]
    return Survey(
        minutes=minutes,
        off_road_km=off_road_km,
        is_cut_off=np.isfinite(off_road_km) & ~np.isin(part[stretch], served),
        center_off_road_km=goals.off_road_km,
        grid_lat=lat,
        grid_lon=lon,
        grid_minutes=grid_minutes,
        box=box,
        network_id=_identify(network),
        road_km=stretches.km[~parts.is_scrap[part]].sum(),
        parts=int((~parts.is_scrap).sum()),
        scraps=int(parts.is_scrap.sum()),
        broken_ways=broken_ways,
    )


def _read_network(
    file: MapFile, settings: MapSettings, say: Say
) -> tuple[RoadNetwork, Floats, int]:
    """Return the network, the box around it, and how many ways lack nodes."""
    ways = read_ways(file, settings.class_kmh, say)
    require_memory(
        _BYTES_PER_NODE * len(ways.node),
        f"The {len(ways.node):,} road nodes of the {file}",
        "Use an extract of a smaller region.",
    )
    say("Joining the roads")
    network = build_network(ways, settings.road_speed_factor)
    if not network.junctions:
        raise file.error(
            "has roads, but not their nodes, so nothing says where they are. "
            "Download or export it again, with the nodes."
        )
    missing = np.flatnonzero(np.isnan(ways.position[:, 0]))
    broken = np.unique(np.searchsorted(np.cumsum(ways.size), missing, side="right"))
    return network, box_around(ways.position), len(broken)


def _identify(network: RoadNetwork) -> str:
    """Hash sorted and rounded values, so that the file's order and the machine leave no trace."""
    digest = hashlib.sha256(str(network.junctions).encode())
    stretches = network.stretches
    for values in stretches.km, stretches.forward_pace, stretches.backward_pace:
        digest.update(np.sort(values.round(4)).data)
    digest.update(np.sort(stretches.km[~stretches.is_at_grade].round(4)).data)
    return digest.hexdigest()[:16]
