"""List the settings and their defaults. This imports little, since `--help` reads it."""

import re
from collections.abc import Mapping
from dataclasses import MISSING, fields
from typing import Any

import yaml

from trauma_exp._inputs.from_files import SETTINGS
from trauma_exp._support.bundled import bundled

FILE_FIELDS = [field for kind in SETTINGS for field in fields(kind)]

_NOT_OF_A_KEY = re.compile(r"^[0-9]|[^A-Za-z0-9_]|_(?=x[0-9a-f]+_)")
_ESCAPED = re.compile(r"_x([0-9a-f]{2,5})_")


def file_settings() -> dict[str, Any]:
    return {field.name: {} if field.default is MISSING else field.default for field in FILE_FIELDS}


def bundled_config() -> dict[str, Any]:
    text = (bundled("conf") / "config.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def usual_settings() -> dict[str, Any]:
    """Return the settings of `config.yaml` itself, without its groups."""
    return {key: v for key, v in bundled_config().items() if key not in ("defaults", "hydra")}


def completed(config: Mapping[str, Any]) -> dict[str, Any]:
    """Fill in the settings that are newer than a config, and unescape its columns and regions."""
    whole = dict(config)
    for key, usual in usual_settings().items():
        given = whole.get(key, usual)
        whole[key] = usual | given if isinstance(usual, dict) else given
    whole["instance"] = {
        key: {unescaped(str(column)): text for column, text in value.items()}
        if key.endswith(("_filter", "scale")) and isinstance(value, Mapping)
        else value
        for key, value in whole["instance"].items()
    }
    return whole


def escaped(column: str) -> str:
    """Turn a file's header into a key that Hydra takes."""
    return _NOT_OF_A_KEY.sub(lambda match: f"_x{ord(match[0]):02x}_", column)


def unescaped(key: str) -> str:
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), key)
