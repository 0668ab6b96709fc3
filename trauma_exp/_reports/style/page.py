"""A page of HTML, from its template."""

import re
import zlib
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


def for_notebook(page: str) -> str:
    """Return one of our pages as a notebook cell's output, for `_repr_html_`.

    Its styles hold only inside the output, and its scripts are left out. The page is taken apart by
    its tags, which is safe since users' text in it is escaped.
    """
    page = re.sub(r"(?s)<script\b.*?</script>", "", page)
    styles = "".join(re.findall(r"(?s)<style>(.*?)</style>", page))
    styles = re.sub(r"(?m)^(\s*)(?::root|body|main)\b", r"\1&", styles)
    content = re.findall(r"(?s)<main>(.*)</main>", page)[0]
    # Each kind of page has a class of its own, or its rules would reach another kind's output.
    scope = f"trauma-exp-{zlib.crc32(styles.encode()):08x}"
    return (
        f"<style>.{scope} {{{styles}& {{ margin: 0; padding: 12px 16px; }}}}</style>\n"
        f'<div class="{scope} tex2jax_ignore mathjax_ignore">{content}</div>'
    )
