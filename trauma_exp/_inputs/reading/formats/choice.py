"""Which of a file's sheets, layers or lists of records holds the table."""

from collections.abc import Callable, Collection

from trauma_exp._inputs.reading.source import Source, listed, quoted
from trauma_exp._support.errors import suggest

_NOUNS = {"sheet": "sheet", "layer": "layer", "records": "list"}


def choose(key: str, names: Collection[str], score: Callable[[str], int], source: Source) -> str:
    """Choose the name that the format `key` gives, else the table's own, else the best scored.

    A negative score marks an empty one.
    """
    if (given := source.format.get(key)) is not None and given not in names:
        raise source.error(f"has no {_NOUNS[key]} {quoted(given)}. {suggest(given, names)}")
    own = [name for name in names if name.strip().lower() == source.name]
    scores = {name: score(name) for name in (own or names if given is None else [given])}
    if (best := max(scores.values(), default=-1)) < 0:
        raise source.error("is empty. Save or export it again.")
    first, *others = chosen = [name for name in scores if scores[name] == best]
    if others:
        raise source.error(
            f"has {len(chosen)} {_NOUNS[key]}s that could hold the {source.table}: "
            f"{listed(chosen)}. Choose one, as in {source.format_setting(key, first)}."
        )
    return first
