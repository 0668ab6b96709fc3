"""Which of several times is the call's. A log often has the dispatch's and the arrival's too."""

from collections.abc import Sequence

from trauma_exp._inputs.reading.meanings.cells import filled, mostly
from trauma_exp._inputs.reading.meanings.headers import Certainty, fits
from trauma_exp._inputs.reading.meanings.synonyms import (
    AFTER_THE_CALL,
    CALLS_OWN_TIME,
    NOT_A_TIME_OF_DAY,
    SERIAL_NUMBER,
)
from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.meanings.times.clocks import parse_clocks
from trauma_exp._inputs.reading.meanings.times.dates import is_date, split_date_and_clock
from trauma_exp._inputs.reading.source import listed, quoted
from trauma_exp._inputs.reading.text import Text, matches


def settle_time_column(table: Table) -> None:
    """Give the role `time` to the call's own column, or ask; note the times passed over."""
    timed = [
        column
        for column in table.preview
        if column not in table.candidates("date") and holds_times(table, column)
    ]
    if table.is_guessed("time") and table.certainty("hour") == Certainty.SET_BY_HAND:
        table.assign("time", None)
    elif _is_unsettled(table) and (contenders := _possible_time_columns(table, timed)):
        table.assign("time", _only_one(table, contenders))
        _warn_if_late(table)
    if others := [table.headers[i] for i in timed if i not in table.candidates("time")]:
        table.source.facts.append(f"other times passed over ({listed(others)})")


def _is_unsettled(table: Table) -> bool:
    """Whether neither a setting nor a column's own name has settled it."""
    is_set = table.source.columns.keys() & {"time", "hour"}
    return not is_set and table.certainty("time") < Certainty.OWN_NAME


def holds_times(table: Table, column: int) -> bool:
    """Whether a column holds times of day, alone or after dates, and not durations or serials."""
    header, cells = table.headers[column], filled(table.preview[column])
    if fits(header, f".*({NOT_A_TIME_OF_DAY}|duration|interval|delay).*"):
        return False
    dates, clocks = split_date_and_clock(cells)
    stamped = parse_clocks(clocks).seconds > 0
    if mostly(is_digits := matches(cells, r"\d+")):  # as 202001132015 is, but serial numbers too
        is_stamp = matches(cells, r"\d{8}(\d\d){1,3}") & is_date(dates, table.source)
        stamped &= ~is_digits | (is_stamp & (not fits(header, SERIAL_NUMBER)))
    bare = matches(cells, r"(오[전후] ?)?\d\d?[:h시].*") & (parse_clocks(cells).seconds >= 0)
    return mostly(stamped | bare)


def _possible_time_columns(table: Table, timed: Sequence[int]) -> list[int]:
    """List the columns whose header says that they are the call's or, failing that, may be."""
    named = [i for i in table.candidates("time") if not _holds_words(table.preview[i])]
    if "time_format" in table.source.format:  # so that times cannot be known by their looks
        timed = [*timed, *(i for i in table.cells if _is_named_for_the_call(table, i))]
    every = sorted({*named, *timed})
    own = [i for i in every if _is_named_for_the_call(table, i)]
    return own or (every if named else [])


def _is_named_for_the_call(table: Table, column: int) -> bool:
    return fits(table.headers[column], CALLS_OWN_TIME) and not _holds_words(table.preview[column])


def _holds_words(column: Text) -> bool:
    return mostly(~matches(filled(column), r"(?s).*\d.*"))


def _only_one(table: Table, contenders: Sequence[int]) -> int:
    """Return the one possible column, of which there may be copies, or ask for a setting."""
    loaded = [column for column in contenders if column in table.cells]
    cells = table.cells if len(loaded) == len(contenders) else table.preview
    if all(cells[column].equals(cells[loaded[0]]) for column in contenders):
        return loaded[0]
    likeliest = min(contenders, key=lambda column: fits(table.headers[column], AFTER_THE_CALL))
    raise table.undecided("time", contenders, likeliest)


def _warn_if_late(table: Table) -> None:
    if fits(header := table.header("time"), AFTER_THE_CALL):
        table.source.warn(
            f"is read with {quoted(header)} as the time of the call, though it sounds later. "
            f"Confirm it, or choose another, with {table.source.column_setting('time', header)}."
        )
