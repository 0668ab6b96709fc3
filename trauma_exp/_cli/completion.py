"""Shell completion for `trauma-exp`. Hydra's own knows neither the commands nor the settings of
plugins that are not yet chosen, and fails on Python 3.14."""

import os
import re
import shlex
import sys
from pathlib import Path

from hydra.core.config_loader import ConfigLoader

from trauma_exp._cli.commands import COMMANDS
from trauma_exp._cli.mistakes import all_keys
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._support.errors import InputError

# The shell parts words at `=`, so a reply is what follows it. With none, it offers files.
_BASH = """_trauma_exp() {
  local line=${COMP_LINE:0:COMP_POINT} IFS=$'\\n'
  COMPREPLY=($(COMP_LINE=$line QUERY=bash 2>/dev/null))
  if [[ ${line##* } == *=* && ${COMP_WORDBREAKS-=} == *=* && -z $ZSH_VERSION ]]; then
    COMPREPLY=("${COMPREPLY[@]#*=}")
  fi
}
complete -o nospace -o default -F _trauma_exp trauma-exp"""
_FISH = """function _trauma_exp
  env COMP_LINE=(commandline -cp) QUERY=fish 2>/dev/null
end
complete -c trauma-exp -a '(_trauma_exp)'"""
_SCRIPTS = {
    "install=bash": _BASH,
    "install=zsh": f"autoload -U +X bashcompinit && bashcompinit\n{_BASH}",
    "install=fish": _FISH,
    "uninstall=bash": "complete -r trauma-exp; unset -f _trauma_exp",
    "uninstall=zsh": "compdef -d trauma-exp; unset -f _trauma_exp",
    "uninstall=fish": "complete -e -c trauma-exp; functions -e _trauma_exp",
}


def config_dir_typed() -> str | None:
    """Return the `--config-dir` of the line that is being completed, if it has one."""
    typed = re.search(r" (?:-cd|--config-dir)[ =](\S+) ", os.environ.get("COMP_LINE", ""))
    return typed[1] if typed and Path(typed[1]).is_dir() else None


def complete(request: list[str], loader: ConfigLoader, registry: Registry) -> None:
    asked = " ".join(request)
    if asked.startswith("query="):
        print(*_candidates(os.environ.get("COMP_LINE", ""), loader, registry), sep="\n")
    elif asked in _SCRIPTS:
        query = f"{shlex.quote(sys.executable)} -m trauma_exp -sc query"
        print(_SCRIPTS[asked].replace("QUERY", query))
    else:
        raise InputError(f"--shell-completion takes one of {', '.join(_SCRIPTS)}.")


def _candidates(line: str, loader: ConfigLoader, registry: Registry) -> list[str]:
    _, *before, word = re.split(r"\s+", line if " " in line else f"{line} ")
    if before[:1] and before[0] in COMMANDS:
        return []
    key, equals, value = word.partition("=")
    if equals:
        chosen = word[: word.rfind(",") + 1] if "," in value else f"{key}="
        options = set(loader.get_group_options(key.lstrip("+~"))) - {"file_settings"}
        broken = {name for role, name in registry.broken if role == key}
        found = [chosen + option for option in options - broken]
    elif word.startswith("+"):
        found = [f"+{group}=" for group in loader.list_groups("") if group != "hydra"]
    else:
        keys = [*all_keys(registry), "hydra/launcher", "hydra/sweeper"]
        found = [*(f"{key}=" for key in keys), *(() if before else COMMANDS)]
    return sorted({each for each in found if each.startswith(word)})
