"""Pick the command, and end the process well."""

import gc
import os
import signal
import sys
from types import FrameType
from typing import NoReturn

from trauma_exp._cli.commands import COMMANDS, run_command
from trauma_exp._cli.processes import print_any_text
from trauma_exp._cli.tracking.passwords import without_secrets
from trauma_exp._cli.tracking.store import quiet_mlflow
from trauma_exp._support.errors import InputError
from trauma_exp._support.threads import any_running

_BAD_INPUT, _INTERRUPTED = 2, 130
_SHOW_CURSOR = "\x1b[?25h"


def main() -> NoReturn:
    print_any_text()
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, _interrupt)
    gc.set_threshold(50_000)  # the default spends a fifth of the imports' time looking for garbage
    quiet_mlflow()
    try:
        code = _dispatch(sys.argv[1:])
    except InputError as error:
        print(f"Error: {without_secrets(str(error))}", file=sys.stderr)
        code = _BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        code = _INTERRUPTED
    except BrokenPipeError:  # as with `| head`
        os._exit(1)
    except MemoryError:
        print("Error: out of memory. Use fewer days or fewer candidate sites.", file=sys.stderr)
        code = 1
    except OSError as error:
        print(f"Error: {error}. Check the path, its permissions and the disk.", file=sys.stderr)
        code = 1
    if any_running():
        # A solver that is still at work would crash an orderly shutdown, or hold it up.
        if sys.stderr.isatty():
            print(_SHOW_CURSOR, end="", file=sys.stderr, flush=True)  # its spinner hid it
        sys.stdout.flush()
        os._exit(code)
    gc.freeze()  # or the last collection, over all of MLflow, holds up the exit
    sys.exit(code)


def _dispatch(arguments: list[str]) -> int:
    if arguments and arguments[0] in COMMANDS:
        run_command(arguments)
    elif {"-h", "--help"} & set(arguments):
        from trauma_exp._cli.help import print_help

        print_help()
    elif "--version" in arguments:
        from trauma_exp._cli.tracking.record import versions

        print("trauma-exp", versions()["trauma-exp"])
    else:
        from trauma_exp._cli.compose import run_hydra

        return run_hydra(arguments)
    return 0


def _interrupt(number: int, frame: FrameType | None) -> None:
    """The first signal lets the run be marked; a second one ends the process at once."""
    for each in signal.SIGINT, signal.SIGTERM:
        signal.signal(each, signal.SIG_DFL)
    raise KeyboardInterrupt
