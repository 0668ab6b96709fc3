"""The plan as GeoJSON, for a GIS."""

from typing import Any

import numpy as np
import pandas as pd

from trauma_exp._methods.results.result import Result, changes_of
from trauma_exp._methods.results.tables import position_columns


def plan_geojson(result: Result) -> dict[str, Any]:
    """Return a point for each open center and each heliport with helicopters."""
    evaluation, planar = result.in_sample.evaluation, result.case.instance.planar
    centers, heliports = evaluation.by_center(), evaluation.by_heliport()
    if changes := changes_of(result):
        centers["new"] = centers["id"].isin(changes.opened)
    for table, sites in (
        (centers, evaluation.instance.centers),
        (heliports, evaluation.instance.heliports),
    ):
        if sites.external.any():
            table["external"] = sites.external
    collection: dict[str, Any] = {"type": "FeatureCollection"}
    if result.case.synthetic:
        collection["note"] = result.case.synthetic
    if planar:
        collection["units"] = "Planar x and y in km, not longitude and latitude."
    return collection | {
        "features": [
            *_features("center", centers[centers.pop("open")], planar),
            *_features("heliport", heliports[heliports["helicopters"] > 0], planar),
        ]
    }


def _features(kind: str, sites: pd.DataFrame, planar: bool) -> list[dict[str, Any]]:
    features = []
    for row in sites.to_dict("records"):
        first, second = (row.pop(name) for name in position_columns(planar))
        # JSON has no infinity, so an unlimited capacity is null.
        properties = {name: None if value == np.inf else value for name, value in row.items()}
        point = {"type": "Point", "coordinates": [first, second] if planar else [second, first]}
        features.append(
            {"type": "Feature", "geometry": point, "properties": {"kind": kind, **properties}}
        )
    return features
