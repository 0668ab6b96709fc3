"""The largest inputs we take. Anything past them is refused before it fills the memory."""

import psutil

from trauma_exp._support.errors import InputError

MAX_CALLS = 10_000_000  # patients, so a call with a count of 3 is three
MAX_PLACES = 1_000_000
MAX_CENTERS = 20_000
MAX_HELIPORTS = 10_000
MAX_HELICOPTERS = 2_000


def require_memory(needed_bytes: float, what: str, advice: str) -> None:
    available = psutil.virtual_memory().available
    if needed_bytes > available:
        raise InputError(
            f"{what} would need about {needed_bytes / 1e9:.1f} GB of memory, "
            f"and {available / 1e9:.1f} GB is free. {advice}"
        )
