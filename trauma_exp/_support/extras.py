"""How to install one of the project's optional extras, from wherever the project itself came."""

import json
import sys
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from trauma_exp._support import shell

_CHECKOUT = Path(__file__).resolve().parents[2]


def install_command(extra: str, package: str) -> str:
    """Return a pip command. The project is on no index, so it names a path or the package."""
    pip = f"{shell.quote(sys.executable)} -m pip install"
    if (_CHECKOUT / "pyproject.toml").is_file():
        return f"{pip} -e {shell.quote(f'{_CHECKOUT}[{extra}]')}"
    with suppress(metadata.PackageNotFoundError, KeyError, ValueError):
        record = metadata.distribution("trauma-exp").read_text("direct_url.json") or "{}"
        origin = urlparse(json.loads(record)["url"])
        if origin.scheme == "file" and (path := Path(url2pathname(origin.path))).exists():
            return f"{pip} {shell.quote(f'{path}[{extra}]')}"
    return f"{pip} {package}"
