"""Small maps near (0, 0), drawn in km east and north, so that times can be worked out by hand."""

from xml.sax.saxutils import quoteattr

import numpy as np

from trauma_exp._inputs.maps.routing import route
from trauma_exp._inputs.maps.settings import MapSettings
from trauma_exp._problem.geometry import EARTH_RADIUS_KM
from trauma_exp._problem.sites import Centers

KM_PER_DEGREE = np.radians(EARTH_RADIUS_KM)


class Sketch:
    """Ways that have a point in common share its node. By default a km takes a minute."""

    def __init__(self, file, lon=0):
        self.file, self.lon = file, lon
        self.ids, self.node_tags, self.ways = {}, {}, []

    def way(self, *points, **tags):
        nodes = [self.ids.setdefault(point, len(self.ids) + 1) for point in points]
        self.ways.append((nodes, tags or {"highway": "primary", "maxspeed": "75"}))
        return self

    def one_way(self, *points, oneway="yes"):
        return self.way(*points, highway="primary", maxspeed="75", oneway=oneway)

    def town(self, x, y, side=8):
        """A lattice of two-way streets, a km apart, that is too large for a scrap."""
        for i in range(side):
            self.way(*((x + i, y + j) for j in range(side)))
            self.way(*((x + j, y + i) for j in range(side)))
        return self

    def position(self, points):
        east, north = np.array([point[:2] for point in points], float).T / KM_PER_DEGREE
        return np.column_stack([north, (east + self.lon + 180) % 360 - 180])

    def write(self, without=(), sign=1, backward=False):
        lines = [
            f'<node id="{sign * node}" lat="{lat:.7f}" lon="{lon:.7f}">'
            f"{_tags(self.node_tags.get(point, {}))}</node>"
            for (point, node), (lat, lon) in zip(
                self.ids.items(), self.position(self.ids), strict=True
            )
            if point not in without
        ]
        for number, (nodes, tags) in enumerate(self.ways, start=1):
            refs = "".join(f'<nd ref="{sign * node}"/>' for node in nodes)
            lines.append(f'<way id="{sign * number}">{refs}{_tags(tags)}</way>')
        body = "\n".join(reversed(lines) if backward else lines)
        self.file.write_text(f'<osm version="0.6">\n{body}\n</osm>\n', encoding="utf-8")
        return self

    def route(self, starts, centers, longest_min=np.inf, progress=None, places=0, **settings):
        if not self.file.exists():
            self.write()
        sites = Centers.of([f"c{j:02}" for j in range(len(centers))], self.position(centers))
        position, speeds = self.position(starts), MapSettings(**settings)
        return route(self.file, speeds, position, sites, longest_min, progress, places=places)

    def minutes(self, starts, centers, **settings):
        """[start, center]"""
        routed = self.route(starts, centers, **settings)
        return routed.roads.length[routed.row]


def _tags(tags):
    return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())


def assert_minutes(found, expected):
    np.testing.assert_allclose(found, np.reshape(expected, np.shape(found)), atol=0.005)
