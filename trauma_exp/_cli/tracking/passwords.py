"""Passwords in URIs stay in the environment, which workers inherit and nothing writes down.

Everywhere else a URI goes masked: Hydra saves its config and its overrides, and launchers pickle
them to disk.
"""

import os
import re

from trauma_exp._support.errors import InputError

_HIDDEN = "TRAUMA_EXP_HIDDEN_URIS"  # one on each line
_MASK = "***"
_PASSWORD = re.compile(r"(?<=://)([^/:\s]*:)(?!\d+/).+(?=@)")
_TOKEN = re.compile(r"(https?://)[^/:@\s]+(?=@)")
_IN_QUERY = re.compile(r"([?&;]\w*(?:pass|pwd|secret|token|key|odbc_connect)\w*=)[^&]+", re.I)


def hide(uri: str) -> str:
    """Return the URI masked. `reveal` undoes that, in this process and in those that it starts."""
    masked = _masked(uri)
    if masked != uri and uri not in _known():
        os.environ[_HIDDEN] = f"{uri}\n{os.environ.get(_HIDDEN, '')}"
    return masked


def reveal(uri: str) -> str:
    if not is_masked(uri):
        return uri
    for known in _known():
        if _masked(known).rstrip("/") == uri.rstrip("/") and not is_masked(known):
            return known
    raise InputError(
        f"The password of {uri} is not kept on disk. Give the whole URI in MLFLOW_TRACKING_URI."
    )


def is_masked(uri: str) -> bool:
    return _MASK in uri and _masked(uri) == uri


def without_secrets(text: str) -> str:
    """Mask the passwords in any message, file or tag."""
    for known in _known():
        text = text.replace(known, _masked(known))
    return re.sub(r"[\w+]+://[^\s'\"]+", lambda uri: _masked(uri[0]), text)


def _masked(uri: str) -> str:
    if "://" not in uri:
        return uri
    for secret in _IN_QUERY, _PASSWORD, _TOKEN:
        uri = secret.sub(rf"\1{_MASK}", uri)
    return uri


def _known() -> list[str]:
    listed = f"{os.environ.get(_HIDDEN, '')}\n{os.environ.get('MLFLOW_TRACKING_URI', '')}"
    return [uri for uri in listed.splitlines() if uri]
