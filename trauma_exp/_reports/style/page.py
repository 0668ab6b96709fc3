"""A page of HTML, from its template."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from trauma_exp._reports.wording import phrases

_TEMPLATES = Path(__file__).with_name("templates")


def render_page(folders: Path | list[Path], name: str, **values: Any) -> str:
    """Fill a template, escaping every value. It may extend `base.html`, and use `phrases`."""
    own = [folders] if isinstance(folders, Path) else folders
    return _environment(*own).get_template(name).render(values, phrases=phrases)


@cache
def _environment(*folders: Path) -> Environment:
    """Return the one environment for these folders, which keeps the templates it has compiled."""
    return Environment(
        loader=FileSystemLoader([*folders, _TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
