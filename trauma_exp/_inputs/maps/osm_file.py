"""The ways of an OpenStreetMap file that an ambulance may drive on."""

from array import array
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import osmium
from osmium.filter import IdFilter, KeyFilter, TagFilter

from trauma_exp._inputs.maps.map_file import MapFile, OpenMap, opened
from trauma_exp._inputs.maps.settings import CLASSES_BY_PERMISSION
from trauma_exp._inputs.maps.tags import (
    NODE_KEYS,
    OPENING_TAGS,
    WAY_KEYS,
    blocks_the_road,
    road_of,
)
from trauma_exp._support.arrays import Bools, Floats, Ints

Say = Callable[[str], None]  # it shows a few words on the step at hand

_UNITS_PER_DEGREE = 10_000_000
_WAYS_PER_PROGRESS_LINE = 20_000


class Ways(NamedTuple):
    """The ways' nodes, laid end to end. A one-way street runs in the order of its nodes."""

    node: Ints  # OpenStreetMap's id
    position: Floats  # NaN for a node that the extract left out
    is_barrier: Bools
    size: Ints  # per way
    kmh: Floats  # [way, (forward, backward)]; backward is 0 on a one-way street
    is_at_grade: Bools  # per way


def read_ways(file: MapFile, class_kmh: Mapping[str, float], say: Say) -> Ways:
    """Read the open ways. Nodes and ways take a pass each, so their order does not matter."""
    with opened(file) as source:
        with source.location_index() as locations:
            say("Reading the map's nodes")
            tagged = source.objects(osmium.osm.NODE, locations, KeyFilter(*NODE_KEYS))
            barriers = [node.id for node in tagged if blocks_the_road(dict(node.tags))]
            nodes, ways, roads = _read_roads(source, locations, class_kmh, say)
        _locate_the_rest(source, nodes, np.repeat(*ways.T))
    if not len(ways):
        raise file.error(
            "has no road that a car may use. It may be cut off, or filtered to other things: "
            "download an extract with ways tagged highway."
        )
    position = nodes[:, 1:] / _UNITS_PER_DEGREE
    position[_is_nowhere(nodes)] = np.nan
    node = nodes[:, 0].copy()
    return Ways(node, position, np.isin(node, barriers), ways[:, 1], roads[:, :2], roads[:, 2] > 0)


def _read_roads(
    source: OpenMap,
    locations: osmium.NodeLocationsForWays,
    class_kmh: Mapping[str, float],
    say: Say,
) -> tuple[Ints, Ints, Floats]:
    """Return the open ways' nodes as rows (id, lat, lon), their (id, size), and their `Road`s."""
    road_with = cache(lambda tags: road_of(dict(tags), class_kmh))
    classes = (("highway", kind) for kind in (*class_kmh, *CLASSES_BY_PERMISSION))
    steps = KeyFilter("highway"), TagFilter(*classes, *OPENING_TAGS), locations
    nodes, ways, roads = array("q"), array("q"), array("d")
    for number, way in enumerate(source.objects(osmium.osm.WAY, *steps)):
        if number % _WAYS_PER_PROGRESS_LINE == 0:
            say(f"Reading the map's roads: {number:,} so far")
        forward, backward, at_grade = road_with(tuple(t for t in way.tags if t.k in WAY_KEYS))
        if not (forward or backward) or way.deleted:
            continue
        in_order = list(way.nodes)
        if not forward:
            in_order.reverse()
            forward, backward = backward, forward
        _append_rows(nodes, in_order)
        ways.extend((way.id, len(in_order)))
        roads.extend((forward, backward, at_grade))
    return np.reshape(nodes, (-1, 3)), np.reshape(ways, (-1, 2)), np.reshape(roads, (-1, 3))


def _append_rows(rows: "array[int]", way_nodes: Any) -> None:
    for node in way_nodes:
        location = node.location
        rows.extend((node.ref, location.y, location.x))


def _locate_the_rest(source: OpenMap, nodes: Ints, way: Ints) -> None:
    """Fill in the nodes that the index lacks, where the file has them in another form.

    Some files give a way's locations on the way itself, which the index then wipes out. And the
    index cannot hold the negative ids of nodes that were drawn in an editor.
    """
    rows, found = np.flatnonzero(_is_nowhere(nodes)), array("q")
    if (broken := np.unique(way[rows][way[rows] > 0])).size:
        for each in source.objects(osmium.osm.WAY, IdFilter(broken.tolist())):
            _append_rows(found, each.nodes)
    if (nodes[rows, 0] < 0).any():
        for node in source.objects(osmium.osm.NODE):
            if node.id < 0:
                found.extend((node.id, node.location.y, node.location.x))
    known = np.reshape(found, (-1, 3))
    known = known[~_is_nowhere(known)]
    rows = rows[np.isin(nodes[rows, 0], known[:, 0])]
    order = np.argsort(known[:, 0])
    nodes[rows] = known[order[np.searchsorted(known[:, 0], nodes[rows, 0], sorter=order)]]


def _is_nowhere(nodes: Ints) -> Bools:
    lat, lon = np.abs(nodes[:, 1]), np.abs(nodes[:, 2])
    return (lat > 90 * _UNITS_PER_DEGREE) | (lon > 180 * _UNITS_PER_DEGREE)
