"""Print `--help`, from the comments in the config files and the plugins' docstrings."""

import re
from collections.abc import Iterator
from pathlib import Path

from trauma_exp._cli import PROGRAM
from trauma_exp._cli.commands import COMMANDS
from trauma_exp._cli.settings import FILE_FIELDS
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._support.bundled import bundled

_USAGE = """\
Where to put trauma centers and air ambulances, so that the most patients reach care in time.

  python -m trauma_exp [KEY=VALUE ...]           one run; by default, iterative on jan1
  python -m trauma_exp case=FILE [KEY=VALUE ...] the same, with the settings of a case file
  python -m trauma_exp -m [KEY=A,B ...]          a sweep; add hydra/launcher=joblib for all cores
{commands}

The built-in instances have synthetic calls, so their results are not the paper's numbers."""
_SETTING = re.compile(r"( *)(\w+):(?: (\S+) +# (.*))?")


def print_help() -> None:
    registry = Registry()
    sections = {
        "instance=": _files_in(bundled("conf") / "instance"),
        "method=  (a group given beside it wins)": _files_in(bundled("conf") / "method"),
        "world=": _files_in(bundled("conf") / "world"),
        **{f"{role}=": _plugins(registry, role) for role in registry.plugins},
        "study=  (a sweep, or a chain of runs)": _files_in(bundled("experiments") / "studies"),
        "Settings, with their defaults": _settings(),
        "Settings of instance=files": (
            (f"instance.{field.name}", field.metadata["help"]) for field in FILE_FIELDS
        ),
    }
    commands = (f"  {PROGRAM} {f'{n} {words}':<25} {does}" for n, (words, does) in COMMANDS.items())
    print(_USAGE.format(commands="\n".join(commands)))
    for title, rows in sections.items():
        print(f"\n{title}")
        for name, meaning in rows:
            print(f"  {name:<30} {meaning}".rstrip())
    for fault in sorted(set(registry.broken.values())):
        print(f"\nWarning: {fault}")
    print("\nHydra's own flags: --hydra-help. The composed config: --cfg job.")


def _files_in(folder: Path) -> Iterator[tuple[str, str]]:
    for file in sorted(folder.glob("*.yaml")):
        comments = re.findall(r"^# (?!@)(.*)", file.read_text(encoding="utf-8"), re.MULTILINE)
        yield file.stem, comments[0]


def _plugins(registry: Registry, role: str) -> Iterator[tuple[str, str]]:
    for name, plugin in sorted(registry.plugins[role].items()):
        yield name, plugin.summary
        for key, default in plugin.defaults.items():
            yield f"  {role}.{key}={default}", ""


def _settings() -> Iterator[tuple[str, str]]:
    section = ""
    for line in (bundled("conf") / "config.yaml").read_text(encoding="utf-8").splitlines():
        if match := _SETTING.fullmatch(line):
            indent, key, default, meaning = match.groups()
            if meaning:
                yield f"{section if indent else ''}{key}={default}", meaning
            elif not indent:
                section = f"{key}."
