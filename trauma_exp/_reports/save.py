"""Write a result's folder."""

import os
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from trauma_exp._methods.results.evaluation import Evaluation, chances_of, minutes_of, values_of
from trauma_exp._methods.results.result import Result
from trauma_exp._reports.case_file import CASE_FILE, write_case
from trauma_exp._reports.geojson import plan_geojson
from trauma_exp._reports.run_folder import FILES, check_folder
from trauma_exp._reports.wording.assumptions import world_assumptions
from trauma_exp._reports.wording.headline import caution, days_of, headline, in_time_means
from trauma_exp._reports.wording.remarks import mean_by_region
from trauma_exp._reports.workbook import write_workbook
from trauma_exp._support.atomic import write_json
from trauma_exp._support.csv_writer import write_csv
from trauma_exp._support.settings import check_type, switch


def save(
    result: Result, folder: str | os.PathLike[str], *, draw: bool = True, overwrite: bool = False
) -> None:
    """Write the files that a command-line run writes; with `draw`, the map and the report too."""
    check_type("result", result, Result, "a Result, as solve and evaluate return")
    check_type("folder", folder, str | os.PathLike, "a path")
    draw, overwrite = switch("draw", draw), switch("overwrite", overwrite)
    folder = Path(folder).expanduser()
    check_folder(folder, result.case, overwrite)
    write_data(result, folder)
    write_case(result.case, folder / CASE_FILE)
    if draw:
        write_drawings(result, folder, None, warnings.warn)


def write_data(result: Result, folder: Path) -> None:
    """Write every file of a result but the map and the report."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in (*FILES, CASE_FILE):  # none may be left to tell of an earlier run
        (folder / name).unlink(missing_ok=True)
    evaluation = result.in_sample.evaluation
    write_json(folder / "plan.json", result.plan.to_dict())
    write_json(folder / "plan.geojson", plan_geojson(result))
    write_csv(folder / "patients.csv", _with_iso_time(evaluation.patients()), plain=("time",))
    tables = {
        "by_region": _by_region(result),
        "by_center": evaluation.by_center(),
        "by_heliport": evaluation.by_heliport(),
    }
    for name, table in tables.items():
        write_csv(folder / f"{name}.csv", table)
    write_workbook(
        folder / "result.xlsx", {"plan": _plan(result), **tables, "about": _about(result)}
    )
    write_json(folder / "result.json", result.to_dict())  # last: it vouches for the others


def write_drawings(
    result: Result, folder: Path, command: str | None, warn: Callable[[str], None]
) -> None:
    """Write the map and the report. A failure here costs a picture, never the result."""

    def draw_map(target: Path) -> None:
        from trauma_exp._reports.drawing.map import write_map

        write_map(result, target)

    def draw_report(target: Path) -> None:
        from trauma_exp._reports.drawing.report import write_report

        write_report(result, target, command)

    for name, draw in ("map.png", draw_map), ("report.html", draw_report):
        try:
            draw(folder / name)
        except Exception as error:
            warn(
                f"{name} could not be drawn ({type(error).__name__}: {error}). The result is saved."
            )


def _plan(result: Result) -> pd.DataFrame:
    """Return a row for each open center and each heliport with helicopters."""
    instance, plan = result.case.instance, result.plan
    center, heliport = (
        dict(zip(sites.ids, sites.names, strict=True))
        for sites in (instance.centers, instance.heliports)
    )
    rows = [
        *(("center", site, center[site], None) for site in plan.centers),
        *(("heliport", site, heliport[site], n) for site, n in plan.helicopters.items()),
    ]
    table = pd.DataFrame(rows, columns=["kind", "id", "name", "helicopters"])
    of_centers, of_heliports = instance.centers.external, instance.heliports.external
    external = [
        *of_centers[instance.open_centers(plan)],
        *of_heliports[instance.helicopters(plan) > 0],
    ]
    return table.assign(external=external) if any(external) else table


def _about(result: Result) -> pd.DataFrame:
    """Say what the workbook's figures are, since it travels without its folder."""
    lines = [
        f"{result.case.name} · {result.method} · seed {result.seed}",
        result.case.synthetic,
        f"{headline(result)}, of {days_of(result, result.quoted)}.",
        caution(result.case.instance),
        in_time_means(result.case.instance),
        f"by_center and by_heliport are of {days_of(result, result.in_sample)}.",
        "r is the share of patients in time, with every trip at its modeled minutes.",
        *world_assumptions(result.case.instance),
    ]
    return pd.DataFrame({"about": [line for line in lines if line]})


def _by_region(result: Result) -> pd.DataFrame:
    scores = {"in_sample": result.in_sample, "holdout": result.holdout}
    tables = {days: _with_minutes(score.evaluation) for days, score in scores.items() if score}
    return pd.concat(tables, names=["days"]).reset_index("days")


def _with_minutes(evaluation: Evaluation) -> pd.DataFrame:
    """Return `by_region()` and, where every patient has minutes, the figures that come of them."""
    table, minutes = evaluation.by_region(), minutes_of(evaluation)
    if minutes is None:
        return table
    columns = {"expected_r": chances_of(evaluation), "mean_minutes": minutes}
    columns["value"] = values_of(evaluation)
    return table.assign(
        **{name: mean_by_region(evaluation, each) for name, each in columns.items()}
    )


def _with_iso_time(patients: pd.DataFrame) -> pd.DataFrame:
    """Write the times in ISO 8601, with as many digits as they have, and their offsets."""
    time = patients["time"].to_numpy()
    unit = next(
        u for u in ("m", "s", "ms", "us") if (time.astype(f"datetime64[{u}]") == time).all()
    )
    text = pd.Series(np.datetime_as_string(time, unit=unit), dtype="str")  # type: ignore[call-overload]
    if "utc_offset_min" in patients:
        offset = patients.pop("utc_offset_min")
        spelled = {
            m: f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in offset.unique()
        }
        text += offset.map(spelled)
    return patients.assign(time=text)
