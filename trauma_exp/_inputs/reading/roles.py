"""What each table's columns can stand for, and which format settings each table takes."""

POSITION_ROLES = ("lat", "lon", "x_km", "y_km", "x", "y")
TIME_ROLES = ("time", "date", "year", "month", "day", "hour", "minute", "second", "am_pm")

# The keys of `<table>_columns`: what a column can stand for.
ROLES = {
    "calls": (*TIME_ROLES, *POSITION_ROLES, "count", "region", "place"),
    "places": (*POSITION_ROLES, "weight", "region", "place"),
    "centers": ("id", "name", *POSITION_ROLES, "fixed", "capacity"),
    "heliports": ("id", "name", *POSITION_ROLES, "min_helicopters", "max_helicopters"),
    "roads": ("place", "center", "length"),
}

_LAYOUT_KEYS = ("encoding", "delimiter", "decimal", "header_row", "sheet")
FORMAT_KEYS = {
    "calls": (*_LAYOUT_KEYS, "crs", "date_order", "time_format", "time_zone"),
    "places": (*_LAYOUT_KEYS, "crs"),
    "centers": (*_LAYOUT_KEYS, "crs"),
    "heliports": (*_LAYOUT_KEYS, "crs"),
    "roads": (*_LAYOUT_KEYS, "unit"),
}
