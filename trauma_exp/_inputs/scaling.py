"""`instance.scale` and `instance.seed`, the two settings that every kind of instance has."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from trauma_exp._problem.calls import Labels
from trauma_exp._problem.case import Case, with_each_instance
from trauma_exp._problem.instance import Instance, tables_of, with_background
from trauma_exp._problem.redraw import redrawn
from trauma_exp._support.arrays import Floats
from trauma_exp._support.errors import InputError, suggest
from trauma_exp._support.settings import Number, check_fields, setting

Scale = float | Mapping[str, float]


def _scale(name: str, value: Any) -> Scale:
    if isinstance(value, Mapping):
        return {str(region): Number()(f"{name}.{region}", k) for region, k in value.items()}
    advice = "a number above 0, or one for each of some regions, as in {Seoul:1.2,Busan:0.9}"
    return Number(above=0, advice=advice)(name, value)


@dataclass(frozen=True, kw_only=True)
class DrawSettings:
    """Each field is the command-line setting `instance.<field>`."""

    scale: Scale = setting(1, _scale)
    seed: int = 0

    def __post_init__(self) -> None:
        check_fields(self, "instance")

    @classmethod
    def taken_from(cls, settings: Mapping[str, Any]) -> tuple["DrawSettings", dict[str, Any]]:
        """Return these settings, and the rest of the `instance.*` settings."""
        own = {name: value for name, value in settings.items() if name in ("scale", "seed")}
        return cls(**own), {name: value for name, value in settings.items() if name not in own}

    @property
    def scales(self) -> bool:
        factors = self.scale.values() if isinstance(self.scale, Mapping) else [self.scale]
        return any(factor != 1 for factor in factors)

    def applied_to(self, case: Case, is_random: bool = False) -> Case:
        """Return the case with this seed and at this scale, under a name that says so."""
        if self.seed:
            case = replace(case, name=f"{case.name} #{self.seed}")
            seeded = partial(
                with_background, seed=self.seed, seed_draws_calls=is_random or self.scales
            )
            case = with_each_instance(case, seeded)
        return scaled(case, self.scale) if self.scales else case


def scaled(case: Case, scale: Scale) -> Case:
    """Draw each set of days anew from its own calls, at `scale` times their rate."""
    if isinstance(scale, Mapping):
        _check_regions(case, scale)
        factors = ", ".join(f"{region} ×{k:g}" for region, k in scale.items())
        rate = f"at another rate in some regions ({factors})"
    else:
        factors, rate = f"×{scale:g}", f"at {scale:g} times their rate"
    drawn = f"drawn anew from those given, {rate} (instance.scale)."
    return replace(
        case,
        name=f"{case.name} {factors}",
        instance=_scaled(case.instance, scale, stream=0),
        holdout=_scaled(case.holdout, scale, stream=1) if case.holdout else None,
        synthetic=(
            f"{case.synthetic} They were then {drawn}"
            if case.synthetic
            else f"The calls are synthetic: {drawn}"
        ),
    )


def _scaled(instance: Instance, scale: Scale, stream: int) -> Instance:
    tables = tables_of(instance)
    rng = np.random.default_rng([stream, 1, tables.seed])
    try:
        drawn = redrawn(instance, rng, weight=_factors(instance.calls.region, scale))
    except InputError as error:
        raise InputError(f"instance.scale {error}; change it.") from None
    if not (places := tables.places):
        return drawn
    weight = places.weight * _factors(places.region, scale)
    is_regional = isinstance(scale, Mapping)  # or the weights stay in the user's own unit
    return with_background(drawn, places=replace(places, weight=weight) if is_regional else places)


def _factors(region: Labels | None, scale: Scale) -> Floats | float:
    if not isinstance(scale, Mapping):
        return scale
    assert region
    return np.array([scale.get(name, 1) for name in region.names], float)[region.codes]


def _check_regions(case: Case, scale: Mapping[str, float]) -> None:
    known: set[str] = set()
    for instance in filter(None, (case.instance, case.holdout)):
        if not instance.calls.region:
            raise InputError(
                "instance.scale names regions, and the calls have none. Add a 'region' column to "
                "each file of calls or places, or give one number."
            )
        known.update(instance.calls.region.names)
    for region in (region for region in scale if region not in known):
        raise InputError(
            f"instance.scale names the region {region!r}, which has no call. "
            f"{suggest(region, known)}"
        )
