"""Let people type settings as they are, by quoting them for Hydra.

Its grammar rejects Korean, `~`, `=`, `#` and parentheses, reads `007` as a number, and
interpolates `${…}` even inside quotes.
"""

import os
import re
from pathlib import Path
from typing import get_args

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException

from trauma_exp._cli.settings import FILE_FIELDS, escaped, unescaped
from trauma_exp._cli.tracking.passwords import hide
from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._support.errors import InputError

_FOLDERS = ("hydra.run.dir", "hydra.sweep.dir")
_URI = "mlflow.tracking_uri"
_TEXT = {"plan", "label", "mlflow.experiment", _URI} | {
    f"instance.{field.name}"
    for field in FILE_FIELDS
    if field.default is None and str in get_args(field.type)
}
_KEY_OF_TABLE = re.compile(r"instance\.\w+_(columns|format)\.\w+")
_OPEN_KEY = re.compile(
    r"(instance\.(\w+_(columns|format|filter)|road_speeds|scale)|sensitivity)\..+"
)
_FILTER = re.compile(r"(\+*instance\.\w+_filter\.)([^=]+)=(.*)", re.DOTALL)
_SCALE_OF_REGION = re.compile(r"\+*(instance\.scale\.)([^=]+)=(.*)")
_COMPARISON = re.compile(r"(\+*instance\.\w+_filter\.[^=<>]+)([<>][^=]*)")
_COMMAS_ARE_TEXT = (".delimiter", ".decimal", ".time_format")
_SAFE_TEXT = re.compile(r"(?!(true|false|inf|nan)$)[a-z/][\w./-]*", re.ASCII | re.IGNORECASE)
_QUOTED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_ALREADY_QUOTED = re.compile(f"({_QUOTED})(,({_QUOTED}))*")
_COMMA_OR_WHAT_HIDES_ONE = re.compile(r'"[^"]*"|\[(?:"[^"]*"|[^\]])*\]|,')


def spelled_out(arguments: list[str]) -> list[str]:
    """Expand the short form of a filter: `instance.calls_filter.HOUR<24` is `…HOUR=<24`."""
    words = [f"{m[1]}={m[2]}" if (m := _COMPARISON.fullmatch(word)) else word for word in arguments]
    filtered = [key_of(word) for word in words if _FILTER.fullmatch(word)]
    for key in (key for key in filtered if filtered.count(key) > 1):
        raise InputError(f"{key} is given twice. Give a list, as [A,B], or a range, as 6..22.")
    return words


def is_override(word: str) -> bool:
    return not word.startswith("-") and ("=" in word or word.startswith("~"))


def for_hydra(arguments: list[str], sweep: bool = False) -> list[str]:
    """Quote the overrides and put the flags after them. In a sweep, commas part the values."""
    sweep = sweep or bool({"-m", "--multirun"} & set(arguments))
    overrides = [_override(word, sweep) for word in arguments if is_override(word)]
    return [*overrides, *(word for word in arguments if not is_override(word))]


def as_typed(override: str) -> str:
    """Return what a user would type to give one job this override."""
    key, _, value = override.partition("=")
    if _is_open(key_of(override)):
        key = key.removeprefix("++")
    return f"{unescaped(key)}={value}" if "=" in override else override


def as_list(override: str, *sections: str) -> str:
    """Turn `KEY=1,2` or `KEY=range(1,3)` into `KEY=[1,2]`, if the key is of those sections."""
    (parsed,) = OverridesParser.create().parse_overrides([override])
    if not (key_of(override).startswith(sections) and parsed.is_discrete_sweep()):
        return override
    return f"{parsed.get_key_element()}=[{','.join(parsed.sweep_string_iterator())}]"


def key_of(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def is_plugins_setting(key: str) -> bool:
    return "." in key and key.partition(".")[0] in ROLES


def _is_open(key: str) -> bool:
    return bool(_OPEN_KEY.fullmatch(key)) or is_plugins_setting(key)


def _override(word: str, sweep: bool) -> str:
    prefixed, equals, value = word.partition("=")
    key = key_of(word)
    if not equals or word.startswith("~"):
        return word
    if condition := _FILTER.fullmatch(word):
        return f"++{condition[1].lstrip('+')}{escaped(condition[2])}={_condition(value, sweep)}"
    if factor := _SCALE_OF_REGION.fullmatch(word):
        prefixed = key = factor[1] + escaped(factor[2])
    # The keys of a table's settings are open; and a sweep may have plugins that lack a setting.
    if _OPEN_KEY.fullmatch(key) or (sweep and is_plugins_setting(key)):
        prefixed = f"++{key}"
    if key in _FOLDERS and value.startswith("~"):
        value = str(Path(value).expanduser())
    if key == _URI:
        uris = re.split(r""",(?=['"]?[\w+]+://|[\w./]+\.db\b)""", value) if sweep else [value]
        bare = (uri[1:-1] if re.fullmatch(_QUOTED, uri) else uri for uri in uris)
        return f"{prefixed}={','.join(_quoted(hide(uri)) for uri in bare)}"
    is_windows_folder = key in _FOLDERS and os.sep in value and os.sep == "\\"
    is_text = key in _TEXT or _KEY_OF_TABLE.fullmatch(key) or is_windows_folder
    if _ALREADY_QUOTED.fullmatch(value) or (not is_text and _parses(f"{prefixed}={value}")):
        return f"{prefixed}={value}"
    is_one = not sweep or key.endswith(_COMMAS_ARE_TEXT) or key in _FOLDERS or _is_file(value)
    parts = [value] if is_one else _swept(value)
    return f"{prefixed}={','.join(_quoted(part, literal=key not in _FOLDERS) for part in parts)}"


def _condition(value: str, sweep: bool) -> str:
    """Quote a filter's value, even `null`, since the reader has a grammar of its own."""
    if _ALREADY_QUOTED.fullmatch(value) or (sweep and re.fullmatch(r"range\([\d, ]+\)", value)):
        return value
    parts = _swept(value) if sweep else [value]
    return ",".join(
        part if re.fullmatch(_QUOTED, part) else _in_quotes(_literal(part)) for part in parts
    )


def _swept(value: str) -> list[str]:
    """Split a value at the commas that are outside brackets and quotes."""
    commas = [m.start() for m in _COMMA_OR_WHAT_HIDES_ONE.finditer(value) if m[0] == ","]
    return [value[a + 1 : b] for a, b in zip([-1, *commas], [*commas, len(value)], strict=True)]


def _quoted(text: str, literal: bool = True) -> str:
    return text if _SAFE_TEXT.fullmatch(text) else _in_quotes(_literal(text) if literal else text)


def _literal(text: str) -> str:
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)


def _in_quotes(text: str) -> str:
    return QuotedString(text, Quote.double).with_quotes()


def _parses(override: str) -> bool:
    try:
        OverridesParser.create().parse_overrides([override])
    except HydraException:
        return False
    return True


def _is_file(text: str) -> bool:
    try:
        return Path(text).expanduser().is_file()
    except (OSError, RuntimeError):
        return False
