"""Whether the tables lie in the same part of the world. Each alone can look right and not be."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pyarrow as pa

from trauma_exp._inputs.reading.meanings.positions import Positions
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import Source, counted
from trauma_exp._inputs.reading.text import Text
from trauma_exp._problem.calls import Labels
from trauma_exp._problem.geometry import distances_km
from trauma_exp._support.arrays import Bools, Floats

_FAR_KM = 120  # a helicopter's reach, by default
_STRAY_KM = 500
_HOPELESS_KM = 2000
_SAMPLE_ROWS = 1000


@dataclass(frozen=True)
class RowPositions:
    """Where a file's good rows lie."""

    source: Source
    position: Floats
    row: Callable[[int], str]  # how a message names each
    planar: bool
    swap_settings: str
    converted: bool  # from a CRS
    first_column: tuple[str, Text]  # the header and cells of a coordinate, for a filter's advice
    place: Labels | None = None

    @classmethod
    def of(
        cls, table: Table, positions: Positions, good: Bools, place: Labels | None = None
    ) -> Self:
        rows = np.flatnonzero(good)
        bare = table.reshaped((), {}, rows)  # so that the cells can be freed
        return cls(
            table.source,
            positions.values[rows],
            bare.row,
            positions.planar,
            positions.swap_settings,
            positions.given is not None,
            (table.header(positions.roles[0]), table.text(positions.roles[0]).take(rows)),
            place and place[rows],
        )

    @classmethod
    def joined(cls, parts: Sequence[Self], source: Source, place: Labels | None) -> Self:
        """Join the positions of several files into those of one table."""
        starts = np.cumsum([0, *(len(part.position) for part in parts)])
        for part in parts[1:]:
            _check_same_kind(parts[0], part)
            _check_not_swapped(parts[0], part)

        def row(index: int) -> str:
            at = int(np.searchsorted(starts, index, side="right")) - 1
            return f"{parts[at].row(index - starts[at])} of {parts[at].source.path}"

        position = np.concatenate([part.position for part in parts])
        cells = pa.concat_arrays([part.first_column[1] for part in parts])
        converted = any(part.converted for part in parts)
        return replace(
            parts[0],
            source=source,
            position=position,
            row=row,
            converted=converted,
            place=place,
            first_column=(parts[0].first_column[0], cells),
        )

    @property
    def sample(self) -> Floats:
        count = min(len(self.position), _SAMPLE_ROWS)
        return self.position[np.linspace(0, len(self.position) - 1, count).astype(int)]


def check_placement(demand: RowPositions, others: Sequence[RowPositions]) -> None:
    """Refuse tables that cannot be of one region, and warn of rows that seem misplaced."""
    for other in others:
        _check_same_kind(demand, other)
        _check_near(demand, other)
    for located in (demand, *others):
        _warn_of_strays(located)
    _warn_of_odd_region(demand)
    if demand.source.shared_crs and not any(each.converted for each in (demand, *others)):
        demand.source.warn(
            "and the other tables were read without instance.crs, which is for x and y columns. "
            f"To choose those, set {demand.source.column_setting('x')} and "
            f"{demand.source.column_setting('y')}."
        )


def _check_same_kind(demand: RowPositions, other: RowPositions) -> None:
    if demand.planar != other.planar:
        planar, spherical = (demand, other) if demand.planar else (other, demand)
        raise planar.source.error(
            f"has x_km and y_km, but the {spherical.source} has latitude and longitude. "
            "Give every table the same kind of position."
        )


def _check_near(demand: RowPositions, other: RowPositions) -> None:
    step = len(other.position) // (5 * _SAMPLE_ROWS) + 1  # every site counts, up to 5,000
    nearest = _nearest_km(demand.sample, other.position[::step], demand.planar)
    gap, typical = nearest.min(), np.median(nearest)
    if typical <= _FAR_KM:
        return
    mistake = _likely_mistake(demand, other, typical)
    if gap > _FAR_KM:
        problem = f"lies about {gap:,.0f} km from the nearest row of the {demand.source}."
    elif mistake or other.source.name == "centers":
        problem = f"lies {typical:,.0f} km or more from half the rows of the {demand.source}."
    else:
        return
    advice = mistake or "Check that both cover the same region, in the same unit (km, not meters)."
    # On a plane any layout may be meant, so there it is a warning at most.
    if not demand.planar and gap > (_STRAY_KM if mistake else _HOPELESS_KM):
        raise other.source.error(f"{problem} {advice}")
    other.source.warn(f"{problem} {advice}")


def _check_not_swapped(first: RowPositions, other: RowPositions) -> None:
    """Refuse a file of a log that lies far from the first only by a mistake in its columns."""
    gap = _nearest_km(first.sample, other.sample, first.planar).min()
    if not first.planar and gap > _STRAY_KM and (mistake := _likely_mistake(first, other, gap)):
        raise other.source.error(f"lies about {gap:,.0f} km from the {first.source}. {mistake}")


def _likely_mistake(demand: RowPositions, other: RowPositions, typical_km: float) -> str:
    """The common mistake whose undoing would bring the two tables together, if any."""
    theirs = other.sample
    mistakes = {
        f"The columns of one look swapped: set {other.swap_settings} or {demand.swap_settings}.": (
            theirs[:, ::-1]
        )
    }
    if demand.planar:
        mistakes["The first looks like meters; divide it by 1,000."] = theirs / 1000
        mistakes["The second looks like meters; divide it by 1,000."] = theirs * 1000
    else:
        mistakes["The longitudes of one seem to have lost their minus sign."] = theirs * [1, -1]
        mistakes["The latitudes of one seem to have lost their minus sign."] = theirs * [-1, 1]
    for advice, mended in mistakes.items():
        if np.median(_nearest_km(demand.sample, mended, demand.planar)) < min(
            typical_km / 4, _STRAY_KM
        ):
            return advice
    return ""


def _nearest_km(origins: Floats, targets: Floats, planar: bool) -> Floats:
    return distances_km(origins, targets, planar).min(axis=1)


def _warn_of_strays(located: RowPositions) -> None:
    """Warn of a few rows far from all others, as a swapped pair or a lost sign gives."""
    sample = located.sample
    core = sample[[np.median(distances_km(sample[:200], sample, located.planar), axis=1).argmin()]]
    away = _nearest_km(located.position, core, located.planar)
    stray = away > _STRAY_KM + 5 * np.median(away)
    if not stray.any():
        return
    first = np.flatnonzero(stray)[0]
    swapped = _nearest_km(located.position[[first], ::-1], core, located.planar)[0]
    located.source.warn(
        f"has {counted(int(stray.sum()), 'row')} far from the rest, first "
        f"{located.row(first)}, {away[first]:,.0f} km from their middle. "
        + ("Its coordinates look swapped." if swapped < away[first] / 4 else "Check its position.")
    )


def _warn_of_odd_region(demand: RowPositions) -> None:
    """Warn of mistakes that every table shares, so that they still agree with each other."""
    first, second = np.median(demand.sample, axis=0)
    if not demand.planar and not -60 < first < 72 and abs(second) < 72:
        demand.source.warn(
            f"lies near a pole, at latitude {first:.1f} and longitude {second:.1f}, so the "
            f"columns look swapped. If they are, set {demand.swap_settings}, and likewise "
            "for the other tables."
        )
    extent = np.ptp(demand.sample, axis=0).max()
    is_fractional = bool((demand.sample.round(2) != demand.sample).any())
    could_be_degrees = (
        10 < min(abs(first), abs(second)) <= 90 and max(abs(first), abs(second)) <= 180
    )
    if demand.planar and is_fractional and could_be_degrees and 0 < extent < 10:
        demand.source.warn(
            f"spans only {extent:.1f} km, around x_km {first:.1f} and y_km {second:.1f}. "
            "If these are degrees, name the columns lat and lon."
        )
