"""When a heliport flies: `always`, in `daylight`, or in a local window such as `08:00-20:00`."""

import re
import unicodedata

ALWAYS, DAYLIGHT = "always", "daylight"
ADVICE = "always, daylight, or a window such as 08:00-20:00"

_DAY_MIN = 1440
_TO = r"(?:-+|~|to|until|bis)"
_WORDS = {
    ALWAYS: r"always|24[/x×-]7([/x×]365)?|24-?(h|hrs?|hours?|시간)|h24|allday|day(and|&|/)night",
    # HJ and SR-SS are aviation's names for it.
    DAYLIGHT: rf"(day|daylight|daytime)(only|hours)?|hj|sr{_TO}ss|sunrise{_TO}sunset|주간",
}
_CLOCK = r"(\d\d?)(?:[:.h]?(\d\d))?(?::00)?(h|hrs|uhr|[ap]\.?m\.?)?"


def parse_flying_hours(text: str) -> str | None:
    """Return the spelling that the rest of the code knows, or None if the text names no hours."""
    plain = re.sub(r"\s", "", unicodedata.normalize("NFKC", text).lower())
    plain = re.sub("[‐-―−]", "-", plain).replace("〜", "~")
    for hours, spellings in _WORDS.items():
        if re.fullmatch(spellings, plain):
            return hours
    if not (match := re.fullmatch(f"{_CLOCK}{_TO}{_CLOCK}", plain)):
        return None
    first, last = match.groups()[:3], match.groups()[3:]
    start, end = _minute_of(*first), _minute_of(*last)
    if start is None or end is None or _may_mean_afternoon(first, last):
        return None
    if start == end or (start, end) == (0, _DAY_MIN - 1):
        return ALWAYS
    return "-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in (start, end))


def window_of(hours: str) -> tuple[int, int]:
    """Return the minutes after midnight at which a window starts and ends."""
    start, end = (int(clock[:2]) * 60 + int(clock[3:]) for clock in hours.split("-"))
    return start, end


def _minute_of(hour: str, minute: str | None, suffix: str | None) -> int | None:
    hours, minutes = int(hour), int(minute or 0)
    if _is_am_or_pm(suffix):
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * str(suffix).startswith("p")
    total = hours * 60 + minutes
    return total % _DAY_MIN if minutes < 60 and total <= _DAY_MIN else None


def _may_mean_afternoon(first: tuple[str, ...], last: tuple[str, ...]) -> bool:
    """Spot hours such as `8-6` or `1-9pm`, which on a 24-hour clock would run through the night."""
    if _is_am_or_pm(first[2]) != _is_am_or_pm(last[2]):
        return True
    is_bare = not _is_am_or_pm(last[2]) and len(last[0]) == 1
    return is_bare and 0 < int(last[0]) <= int(first[0]) <= 12


def _is_am_or_pm(suffix: str | None) -> bool:
    return suffix is not None and suffix[0] in "ap"
