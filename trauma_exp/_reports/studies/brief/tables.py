"""The brief's CSV files. Their columns are a promise: add to them, and rename none."""

from typing import Any

import numpy as np
import pandas as pd

from trauma_exp._methods.results.changes import SiteChange
from trauma_exp._methods.results.tables import position_columns
from trauma_exp._methods.studies.brief.access import Access
from trauma_exp._methods.studies.brief.options import GainByDays
from trauma_exp._methods.studies.brief.study import Brief
from trauma_exp._problem.calls import Labels
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.limits import unit_costs
from trauma_exp._reports.studies.brief.options import change_in_words, takers_in_words
from trauma_exp._reports.studies.brief.sureness import overturned_steps
from trauma_exp._reports.studies.table import gain_columns
from trauma_exp._reports.wording.gains import a_year

TABLE_NAMES = ("shortlist", "closures", "sensitivity", "access")


def brief_tables(brief: Brief) -> dict[str, pd.DataFrame]:
    """Return the tables by their files' stems. `access` is there only with residents."""
    tables = [_shortlist(brief), _closures(brief), _sensitivity(brief)]
    tables += [_access(brief.access, brief.advice.case.instance)] if brief.access else []
    return dict(zip(TABLE_NAMES, tables, strict=False))


def _shortlist(brief: Brief) -> pd.DataFrame:
    instance = brief.advice.case.instance
    rows = [
        {
            **_site(instance, each.change),
            **_gains("gain", each.gain),
            "gain_per_year": a_year(each.gain.in_sample.mean, instance),
            "patients_per_year": each.patients / instance.days * 365,
            "like_the_best": each.is_like_the_best,
            "within_limits": each.is_allowed,
        }
        for each in brief.shortlist
    ]
    return pd.DataFrame(rows, columns=None if rows else ["kind", "id", "gain"])


def _closures(brief: Brief) -> pd.DataFrame:
    instance = brief.advice.case.instance
    rows = [
        {
            **_site(instance, each.change),
            **_gains("loss", each.loss),
            "loss_per_year": a_year(each.loss.in_sample.mean, instance),
            "patients_per_year": each.patients / instance.days * 365,
            "worst_region": each.worst_region,
            "worst_region_loss": each.worst_region_loss,
            "taken_by": takers_in_words(instance, each, most=len(each.takers)),
        }
        for each in brief.closures
    ]
    return pd.DataFrame(rows, columns=None if rows else ["kind", "id", "loss"])


def _sensitivity(brief: Brief) -> pd.DataFrame:
    rows = []
    for trial in brief.trials:
        assert trial.assumption is not None
        name, end, value, usual = trial.assumption
        best, held_out = trial.best_change, trial.holdout_today
        rows.append(
            {"assumption": name, "end": end, "setting": value, "usual": usual, "today": trial.today}
            | ({} if held_out is None else {"holdout_today": held_out})
            | _gains("gain", trial.gain)
            | {"overturns": " ".join(map(str, overturned_steps(trial)))}
            | {"best_change": change_in_words(brief, best) if best else None}
            | {"best_kind": best.kind if best else None, "best_id": best.target if best else None}
            | (_gains("best_gain", trial.best_gain) if trial.best_gain else {})
        )
    return pd.DataFrame(rows, columns=None if rows else ["assumption", "end", "gain"])


def _access(access: Access, instance: Instance) -> pd.DataFrame:
    places, today = access.residents, access.today
    labels = {"place": places.place, "name": places.name, "region": places.region}
    is_whole = (places.weight % 1 == 0).all()
    return pd.DataFrame(
        {name: _texts(column) for name, column in labels.items() if column}
        | dict(zip(position_columns(instance.planar), places.position.T, strict=True))
        | {"residents": places.weight.astype(np.int64) if is_whole else places.weight}
        | today._asdict()
        | {"in_reach_with_advice": access.in_reach_with_advice}
        | {f"in_reach_level_{level}": each for level, each in access.in_reach_by_level.items()}
    )


def _texts(labels: Labels) -> list[str]:
    return [labels.names[code] for code in labels.codes]


def _site(instance: Instance, change: SiteChange) -> dict[str, Any]:
    is_center, site = change.kind == "center", change.target or change.source
    sites = instance.centers if is_center else instance.heliports
    index = sites.ids.index(site)
    level = int(instance.centers.level[index]) if is_center else 0
    row = {"kind": change.kind, "id": site, "name": sites.names[index], "level": level or None}
    if instance.problem.budget is None:
        return row
    return row | {"cost": unit_costs(instance)[index + len(instance.centers) * (not is_center)]}


def _gains(name: str, gain: GainByDays) -> dict[str, Any]:
    held_out = gain_columns(f"holdout_{name}", gain.holdout) if gain.holdout else {}
    return gain_columns(name, gain.in_sample) | held_out
