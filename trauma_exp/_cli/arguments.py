"""Let people type settings as they are. Hydra's grammar rejects Korean, `~`, `=`, `#` and
parentheses, reads `007` as a number, and interpolates `${…}` even inside quotes."""

import re
from dataclasses import fields
from pathlib import Path

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException

from trauma_exp._inputs.days import DaySettings
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._methods.plugins.plugin import ROLES

_FOLDERS = ("hydra.run.dir", "hydra.sweep.dir")
_TEXT = {"plan", "mlflow.experiment", "mlflow.tracking_uri"} | {
    f"instance.{field.name}"
    for field in (*fields(FileSettings), *fields(DaySettings))
    if field.type == str | None
}
_KEY_OF_TABLE = re.compile(r"instance\.\w+_(columns|format)\.\w+")
_COMMAS_ARE_TEXT = (".delimiter", ".decimal", ".time_format")
_SAFE_TEXT = re.compile(r"(?!(true|false|inf|nan)$)[a-z/][\w./-]*", re.ASCII | re.IGNORECASE)
_QUOTED = r"""'(\\.|[^'\\])*'|"(\\.|[^"\\])*\""""
_ALREADY_QUOTED = re.compile(f"({_QUOTED})(,({_QUOTED}))*")


def _is_sweep(arguments: list[str]) -> bool:
    is_study = any(word.startswith("study=") and word != "study=null" for word in arguments)
    return is_study or bool({"-m", "--multirun", "hydra.mode=MULTIRUN"} & set(arguments))


def for_hydra(arguments: list[str]) -> list[str]:
    """Flags first, since Hydra takes none between overrides."""
    sweep = _is_sweep(arguments)
    flags, overrides = [], []
    for word in arguments:
        if word.startswith("-") or ("=" not in word and not word.startswith("~")):
            flags.append(word)
        else:
            overrides.append(_override(word, sweep))
    return [*overrides, *flags]


def key_of(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def _override(word: str, sweep: bool) -> str:
    prefixed, equals, value = word.partition("=")
    key = key_of(word)
    if not equals or word.startswith("~"):
        return word
    # The keys of a table's settings are open; and a sweep may have plugins that lack a setting.
    if _KEY_OF_TABLE.fullmatch(key) or (sweep and key.partition(".")[0] in ROLES and "." in key):
        prefixed = f"++{key}"
    if key in _FOLDERS and value.startswith("~"):
        value = str(Path(value).expanduser())
    is_text = key in _TEXT or _KEY_OF_TABLE.fullmatch(key)
    if _ALREADY_QUOTED.fullmatch(value) or (not is_text and _parses(f"{prefixed}={value}")):
        return f"{prefixed}={value}"
    is_one = not sweep or key.endswith(_COMMAS_ARE_TEXT) or key in _FOLDERS or _is_file(value)
    parts = [value] if is_one else value.split(",")
    return f"{prefixed}={','.join(_quoted(part, literal=key not in _FOLDERS) for part in parts)}"


def _quoted(text: str, literal: bool) -> str:
    if _SAFE_TEXT.fullmatch(text):
        return text
    if literal:
        text = re.sub(r"(\\*)\$\{", r"\1\1\\${", text)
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
