"""A plugin's traceback, without the frames that are not its author's."""

import traceback
from pathlib import Path

import pluggy

_NOT_THEIRS = (
    str(Path(__file__).parent),
    str(Path(pluggy.__file__).parent),
    "<frozen importlib",
    str(Path(traceback.__file__).parent / "importlib"),
)


def authors_traceback(error: BaseException) -> str:
    """Format the traceback from the first frame of the plugin's own code on."""
    entry = error.__traceback__
    while entry and entry.tb_frame.f_code.co_filename.startswith(_NOT_THEIRS):
        entry = entry.tb_next
    return "".join(traceback.format_exception(type(error), error, entry)).rstrip()
