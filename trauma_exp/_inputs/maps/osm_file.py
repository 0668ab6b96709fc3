"""The ways of an OpenStreetMap file that an ambulance may drive on."""

import hashlib
import tempfile
from array import array
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium
from osmium.filter import KeyFilter, TagFilter

from trauma_exp._inputs.maps.settings import CLASSES_BY_PERMISSION
from trauma_exp._inputs.maps.tags import WAY_KEYS, blocks_the_road, speeds_kmh
from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.errors import InputError

Say = Callable[[str], None]  # it shows a few words on the step at hand

_UNITS_PER_DEGREE = 10_000_000
_WAYS_PER_PROGRESS_LINE = 20_000
_LARGEST_INDEXED_IN_MEMORY = 200e6  # bytes of file; the index takes some three times as much
_DAMAGE = (RuntimeError, ValueError, IndexError, OverflowError, osmium.InvalidLocationError)


class Ways(NamedTuple):
    """The ways' nodes, laid end to end. A one-way street runs in the order of its nodes."""

    node: Ints  # OpenStreetMap's id
    position: Floats  # NaN for a node that the extract left out
    is_barrier: Bools
    size: Ints  # per way
    kmh: Floats  # [way, (forward, backward)]; backward is 0 on a one-way street


@dataclass(frozen=True)
class MapFile:
    """A map, by the path that the user gave."""

    name: str

    def __str__(self) -> str:
        return f"map {self.name}"

    @property
    def path(self) -> Path:
        # Absolute, because libosmium would download a name that looks like a URL.
        return Path(self.name).expanduser().absolute()

    def error(self, predicate: str) -> InputError:
        """Make an error whose sentence begins with this file."""
        return InputError(f"The {self} {predicate}")

    def digest(self) -> str:
        """Hash the file's bytes. This is the first look at it, so it checks that it is there."""
        try:
            if self.path.is_dir():
                raise self.error("is a folder. Name a file in it.")
            if not self.path.is_file():
                raise self.error(f"does not exist (looked for {self.path}). Check the path.")
            with self.path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except (OSError, ValueError, RuntimeError) as error:
            raise self.error(f"cannot be opened: {error}.") from None


def read_ways(file: MapFile, class_kmh: Mapping[str, float], say: Say) -> Ways:
    """Read the open ways. Nodes and ways take a pass each, so their order does not matter."""
    source = osmium.io.File(str(file.path), _format_of(file))
    try:
        _refuse_history(file, source)
        with _location_index(file) as locations:
            say("Reading the map's nodes")
            barriers = _read_nodes(source, locations)
            nodes, size, kmh = _read_roads(source, locations, class_kmh, say)
        _locate_new_nodes(source, nodes)
    except _DAMAGE as error:
        raise file.error(
            f"is damaged, cut off or no OpenStreetMap file ({str(error)[:200]}). Download it again."
        ) from None
    if not len(size):
        raise file.error(
            "has no road that a car may use. It may be cut off, or filtered to other things: "
            "download an extract with ways tagged highway."
        )
    position = nodes[:, 1:] / _UNITS_PER_DEGREE
    position[(np.abs(position) > (90, 180)).any(axis=1)] = np.nan
    return Ways(nodes[:, 0].copy(), position, np.isin(nodes[:, 0], barriers), size, kmh)


def _format_of(file: MapFile) -> str:
    """Tell the format by the first bytes, since browsers unpack files and keep their names."""
    with file.path.open("rb") as stream:
        start = stream.read(64)
    if not start:
        raise file.error("is empty. Download it again.")
    if start.startswith(b"\x1f\x8b"):
        return "osm.gz"
    if start.startswith(b"BZh"):
        return "osm.bz2"
    return "pbf" if start.startswith(b"\x00\x00") else "osm"


def _refuse_history(file: MapFile, source: osmium.io.File) -> None:
    with osmium.io.Reader(source, osmium.osm.NOTHING) as reader:
        if reader.header().has_multiple_object_versions:
            raise file.error("holds changes or history. Download an extract of the map as it is.")


@contextmanager
def _location_index(file: MapFile) -> Iterator[osmium.NodeLocationsForWays]:
    """Make an index for all nodes. Most belong to buildings, so a large map's goes to disk."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        is_large = file.path.stat().st_size > _LARGEST_INDEXED_IN_MEMORY
        index = osmium.index.create_map(
            f"sparse_file_array,{Path(folder, 'nodes')}" if is_large else "flex_mem"
        )
        locations = osmium.NodeLocationsForWays(index)
        locations.ignore_errors()
        yield locations
        index.clear()


def _objects(source: osmium.io.File, kind: Any, *steps: Any) -> Iterator[Any]:
    """Yield the objects of one kind that pass the steps, which run in C++."""
    with osmium.io.Reader(source, kind) as reader:
        yield from osmium.OsmFileIterator(reader, *steps)


def _read_nodes(source: osmium.io.File, locations: osmium.NodeLocationsForWays) -> list[int]:
    """Fill the index, and give the ids of the nodes that no ambulance can pass."""
    barriers = _objects(source, osmium.osm.NODE, locations, KeyFilter("barrier"))
    return [node.id for node in barriers if blocks_the_road(dict(node.tags))]


def _read_roads(
    source: osmium.io.File,
    locations: osmium.NodeLocationsForWays,
    class_kmh: Mapping[str, float],
    say: Say,
) -> tuple[Ints, Ints, Floats]:
    """Return the open ways' nodes as rows (id, lat, lon), and the ways' sizes and speeds."""
    speeds_of = cache(lambda tags: speeds_kmh(dict(tags), class_kmh))
    roads = TagFilter(*(("highway", kind) for kind in (*class_kmh, *CLASSES_BY_PERMISSION)))
    nodes, size, kmh = array("q"), array("q"), array("d")
    for number, way in enumerate(_objects(source, osmium.osm.WAY, roads, locations)):
        if number % _WAYS_PER_PROGRESS_LINE == 0:
            say(f"Reading the map's roads: {number:,} so far")
        forward, backward = speeds_of(tuple(tag for tag in way.tags if tag.k in WAY_KEYS))
        if not (forward or backward) or way.deleted:
            continue
        in_order = list(way.nodes)
        if not forward:
            in_order.reverse()
            forward, backward = backward, forward
        for node in in_order:
            location = node.location
            nodes.extend((node.ref, location.y, location.x))
        size.append(len(in_order))
        kmh.extend((forward, backward))
    return np.reshape(nodes, (-1, 3)), np.asarray(size), np.reshape(kmh, (-1, 2))


def _locate_new_nodes(source: osmium.io.File, nodes: Ints) -> None:
    """Find the nodes that were drawn in an editor, whose negative ids the index cannot hold."""
    rows = np.flatnonzero(nodes[:, 0] < 0)
    if not rows.size:
        return
    found = {
        node.id: (node.location.y, node.location.x)
        for node in _objects(source, osmium.osm.NODE)
        if node.id < 0
    }
    nowhere = osmium.osm.Location()
    nodes[rows, 1:] = [found.get(ref, (nowhere.y, nowhere.x)) for ref in nodes[rows, 0].tolist()]
