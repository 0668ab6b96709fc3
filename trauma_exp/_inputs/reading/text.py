"""Whole-column operations on text. A column is an Arrow array of strings without nulls."""

import unicodedata
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trauma_exp._support.arrays import Bools, Floats, Ints

Text: TypeAlias = Any

PADDING = " \t\r\n\0\x1a\xa0\u3000\u200b\u200e\u200f\ufeff"


def as_text(values: Iterable[str]) -> Text:
    return pa.array(values, pa.large_string())


def cell_text(value: object) -> str:
    """Write a typed cell as text that loses nothing. A whole number has no ".0"."""
    if isinstance(value, float | np.floating) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)


def tidy(text: Text) -> Text:
    """Strip the padding, and compose the accents and syllables that macOS saves in pieces."""
    return _normalized(pc.utf8_trim(text, PADDING), "NFC")


def folded(text: Text) -> Text:
    """Put text in lower case, with plain digits, spaces and minus signs."""
    return pc.ascii_lower(pc.replace_substring(_normalized(text, "NFKC"), "−", "-"))


def distinct(text: Text) -> tuple[Text, Ints]:
    """Return the different values, and for each row the index of its value."""
    encoded = text.dictionary_encode()
    return encoded.dictionary, encoded.indices.to_numpy()


def map_distinct(text: Text, change: Callable[[str], str]) -> Text:
    values, codes = distinct(text)
    return as_text([change(value) for value in values.to_pylist()]).take(codes)


def matches(text: Text, pattern: str) -> Bools:
    return pc.match_substring_regex(text, f"^(?:{pattern})$").to_numpy(zero_copy_only=False)


def is_blank(text: Text) -> Bools:
    return pc.binary_length(text).to_numpy() == 0


def replaced(text: Text, pattern: str, replacement: str) -> Text:
    return pc.replace_substring_regex(text, pattern, replacement)


def groups(text: Text, pattern: str) -> dict[str, Text]:
    """Extract a pattern's named groups, which are all blank in a row that does not match."""
    found = pc.extract_regex(text, f"^(?:{pattern})$")
    parts = zip(found.type, found.flatten(), strict=True)
    return {group.name: part.fill_null("") for group, part in parts}


def joined(parts: Iterable[Text], separator: str) -> Text:
    return pc.binary_join_element_wise(*parts, pa.scalar(separator, pa.large_string()))


def to_floats(text: Text, valid: Bools) -> Floats:
    """The nearest float to each valid row's number, and NaN in the other rows."""
    values = np.full(len(text), np.nan)
    values[valid] = pc.utf8_ltrim(text.filter(valid), "+").cast(pa.float64()).to_numpy()
    return values


def _normalized(text: Text, form: Any) -> Text:
    if pc.all(pc.string_is_ascii(text), min_count=0).as_py():
        return text
    return map_distinct(text, lambda value: unicodedata.normalize(form, value))
