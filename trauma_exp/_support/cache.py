"""Where work is kept from one command to the next. Anything there may be deleted at any time."""

import os
from pathlib import Path

from platformdirs import user_cache_path

VARIABLE = "TRAUMA_EXP_CACHE"


def cache_folder() -> Path:
    return Path(os.environ.get(VARIABLE) or user_cache_path("trauma-exp")).expanduser()
