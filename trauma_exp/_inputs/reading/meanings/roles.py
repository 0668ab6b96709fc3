"""What each table's columns can stand for, and which format settings each table takes."""

POSITION_ROLES = ("lat", "lon", "x_km", "y_km", "x", "y", "point")
TIME_ROLES = ("time", "date", "year", "month", "day", "hour", "minute", "second", "am_pm")
OBSERVED_ROLES = ("observed_min", "observed_center", "observed_mode")
_SITE_ROLES = ("id", "name", *POSITION_ROLES, "cost", "external")
_FLEET_ROLES = ("min_helicopters", "max_helicopters", "helicopters_today")
_OPERATION_ROLES = ("flying_hours", "air_speed_kmh", "takeoff_min")

TODAYS_ROLES = ("level", "helicopters_today", "external")
# These are read only with a budget, or with `plan=today`.
ON_REQUEST = ("cost", *TODAYS_ROLES)

# The keys of `<table>_columns`: what a column can stand for.
ROLES = {
    "calls": (
        *TIME_ROLES,
        *POSITION_ROLES,
        "count",
        "incident",
        "region",
        "place",
        *OBSERVED_ROLES,
    ),
    "places": (*POSITION_ROLES, "weight", "region", "place", "name"),
    "centers": (*_SITE_ROLES, "fixed", "capacity", "level"),
    "heliports": (*_SITE_ROLES, *_FLEET_ROLES, *_OPERATION_ROLES),
    "roads": ("place", "center", "length"),
    "no_fly": ("start", "end", "date", "start_date", "end_date", "heliport"),
}
ROLES["residents"] = ROLES["places"]

_LAYOUT_KEYS = ("encoding", "delimiter", "quote", "decimal", "header_row")
_FILE_KEYS = (*_LAYOUT_KEYS, "sheet", "member", "layer", "records")
_POSITION_KEYS = ("crs", "degrees", "point_order")
_TIME_KEYS = ("date_order", "era", "time_format")

# The keys of `<table>_format`.
FORMAT_KEYS = {
    "calls": (*_FILE_KEYS, *_POSITION_KEYS, *_TIME_KEYS, "time_zone"),
    "places": (*_FILE_KEYS, *_POSITION_KEYS),
    "centers": (*_FILE_KEYS, *_POSITION_KEYS),
    "heliports": (*_FILE_KEYS, *_POSITION_KEYS),
    "roads": (*_FILE_KEYS, "unit"),
    "no_fly": (*_FILE_KEYS, *_TIME_KEYS),
}
FORMAT_KEYS["residents"] = FORMAT_KEYS["places"]
