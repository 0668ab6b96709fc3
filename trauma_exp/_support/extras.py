"""How to install one of the project's optional extras, from wherever the project itself came."""

import json
import shlex
import sys
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

_CHECKOUT = Path(__file__).resolve().parents[2]


def install_command(extra: str, package: str) -> str:
    """Return a pip command. The project is on no index, so it names a path or the package."""
    pip = f"{shlex.quote(sys.executable)} -m pip install"
    if (_CHECKOUT / "pyproject.toml").is_file():
        return f"{pip} -e {shlex.quote(f'{_CHECKOUT}[{extra}]')}"
    with suppress(metadata.PackageNotFoundError, KeyError, ValueError):
        record = metadata.distribution("trauma-exp").read_text("direct_url.json") or "{}"
        origin = urlparse(json.loads(record)["url"])
        if origin.scheme == "file" and (path := Path(url2pathname(origin.path))).exists():
            return f"{pip} {shlex.quote(f'{path}[{extra}]')}"
    return f"{pip} {package}"
