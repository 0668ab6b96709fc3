"""All that a map of a plan shows, placed on its sheet."""

from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from trauma_exp._methods.results.changes import Changes
from trauma_exp._methods.results.evaluation import Evaluation, trips_of
from trauma_exp._methods.results.result import Result, changes_of
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._reports.drawing import symbols
from trauma_exp._reports.drawing.areas import Area, areas_in_reach
from trauma_exp._reports.drawing.land import Land, land_credit, land_under
from trauma_exp._reports.drawing.sheet import Sheet
from trauma_exp._reports.drawing.symbols import Symbol
from trauma_exp._reports.wording.phrases import counted
from trauma_exp._reports.wording.terms import ROADS_CREDIT, distinct_names
from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.kept import kept

_MOST_DOTS = 20_000
_MOST_FULL_SIZE_SITES = 60
_MOST_UNUSED = 600  # of each kind


class Site(NamedTuple):
    """A center or a heliport, with its point on the sheet."""

    id: str
    name: str
    point: Floats
    symbol: Symbol
    helicopters: int = 0
    patients: int = 0  # admitted


@dataclass(frozen=True, eq=False, kw_only=True)
class Backdrop:
    """The part of a map that stays while the plan changes: land, calls and candidates."""

    sheet: Sheet
    land: Land
    # Calls in random order: the first few are a fair sample, and no outcome hides the others.
    drawn: Ints
    dots: Floats
    center_points: Floats
    heliport_points: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene(Backdrop):
    """A backdrop with one plan on it."""

    outcome: Ints  # of each dot
    areas: list[Area]
    sites: list[Site]  # from north to south; of very many that are not used, only some

    @property
    def sites_left_out(self) -> int:
        return len(self.center_points) + len(self.heliport_points) - len(self.sites)

    def size_pt(self, symbol: Symbol) -> float:
        """Return a marker's size, which is smaller where hundreds would bury the calls."""
        alike = symbols.UNUSED if symbol in symbols.UNUSED else symbols.USED
        return symbol.size_pt * (1 if len(self.sites_of(*alike)) <= _MOST_FULL_SIZE_SITES else 0.6)

    def sites_of(self, *kinds: Symbol) -> list[Site]:
        return [site for site in self.sites if site.symbol in kinds]


@kept
def scene_of(result: Result) -> Scene:
    """Return a result's scene, which is made once for both the map and the report."""
    evaluation = result.quoted.evaluation
    return scene_on(backdrop_of(evaluation), evaluation, changes_of(result))


def backdrop_of(evaluation: Evaluation, *other_plans: Plan) -> Backdrop:
    """Frame the calls and the plans' sites. A neighbor's site may be far off, and sets no frame."""
    instance, calls = evaluation.instance, evaluation.instance.calls
    centers, heliports = instance.centers.position, instance.heliports.position
    used = []
    for plan in evaluation.plan, *other_plans:
        used.append(centers[instance.open_centers(plan) & ~instance.centers.external])
        used.append(heliports[(instance.helicopters(plan) > 0) & ~instance.heliports.external])
    drawn = np.random.default_rng(0).choice(len(calls), min(len(calls), _MOST_DOTS), replace=False)
    sheet = Sheet.around(calls.position[drawn], np.vstack(used), instance.planar)
    dots = sheet.flat(calls.position[drawn])
    return Backdrop(
        sheet=sheet,
        land=land_under(sheet, dots),
        drawn=drawn,
        dots=dots,
        center_points=sheet.flat(centers),
        heliport_points=sheet.flat(heliports),
    )


def scene_on(backdrop: Backdrop, evaluation: Evaluation, changes: Changes | None) -> Scene:
    """Put a plan on a backdrop that was made of the same calls."""
    sites = _centers(backdrop, evaluation, changes) + _heliports(backdrop, evaluation)
    return Scene(
        **vars(backdrop),
        outcome=trips_of(evaluation).outcome[backdrop.drawn],
        areas=areas_in_reach(backdrop.sheet, evaluation.instance, evaluation.plan),
        sites=sorted(sites, key=lambda site: -site.point[1]),
    )


def map_notes(scene: Scene, instance: Instance, dots: int) -> str:
    """Return the footnote of a map that shows this many dots."""
    notes = ["Each dot is a patient."]
    if instance.problem.trip_spread:
        notes.append("Outcomes are by each trip's modeled minutes, before any scatter.")
    if len(np.unique(scene.dots, axis=0)) < len(scene.dots) / 2:
        notes.append("Many share a spot, so they cover each other.")
    if dots < len(instance.calls):
        notes.append(f"A random {dots:,} of the {len(instance.calls):,} are drawn.")
    if scene.sites_left_out:
        notes.append(f"Not drawn: {counted(scene.sites_left_out, 'unused site')}.")
    if (ground := tables_of(instance).ground).roads:
        of_table = "Ground reach follows the road table, and is not drawn."
        notes.append(f"{ROADS_CREDIT}." if ground.source == "map" else of_table)
    if not instance.planar:
        notes.append(land_credit(scene.land))
    return " ".join(notes)


def _centers(backdrop: Backdrop, evaluation: Evaluation, changes: Changes | None) -> list[Site]:
    centers, trips = evaluation.instance.centers, trips_of(evaluation)
    symbol = dict.fromkeys(evaluation.plan.centers, symbols.OPEN_CENTER)
    symbol |= {
        j: symbols.EXTERNAL_CENTER for j in compress(centers.ids, centers.external) if j in symbol
    }
    if changes:
        symbol |= dict.fromkeys(changes.opened, symbols.NEW_CENTER)
        symbol |= dict.fromkeys(changes.closed, symbols.CLOSED_CENTER)
    admitted = np.bincount(trips.center[trips.got_bed], minlength=len(centers)).tolist()
    ids, points = centers.ids, backdrop.center_points
    return [
        Site(ids[j], distinct_names(centers)[j], points[j], kind, patients=admitted[j])
        for j in _worth_drawing(points, np.array([site in symbol for site in ids]))
        for kind in [symbol.get(ids[j], symbols.UNUSED_CENTER)]
    ]


def _heliports(backdrop: Backdrop, evaluation: Evaluation) -> list[Site]:
    heliports, points = evaluation.instance.heliports, backdrop.heliport_points
    stationed = evaluation.instance.helicopters(evaluation.plan)
    return [
        Site(heliports.ids[h], distinct_names(heliports)[h], points[h], kind, int(stationed[h]))
        for h in _worth_drawing(points, stationed > 0)
        for in_use in [symbols.EXTERNAL_HELIPORT if heliports.external[h] else symbols.HELIPORT]
        for kind in [in_use if stationed[h] else symbols.UNUSED_HELIPORT]
    ]


def _worth_drawing(points: Floats, is_used: Bools) -> Ints:
    """Choose every site in use, and a sample of the others that no other plan reshuffles."""
    in_sample = np.random.default_rng(0).permutation(len(points)) < _MOST_UNUSED
    return np.flatnonzero(is_used | in_sample)
