"""Warn, before a sweep starts, of jobs that differ only in plugins that their solver never uses."""

from collections import defaultdict
from collections.abc import Sequence

from trauma_exp._cli import terminal
from trauma_exp._cli.arguments import key_of
from trauma_exp._cli.sweeping.batch import Choices, Overrides
from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._reports.wording.phrases import counted, listed


def warn_of_copies(jobs: Sequence[Overrides], registry: Registry, choices_of: Choices) -> None:
    """Warn once for each solver with such jobs. One that declares no `USES` is passed over."""
    alike: dict[tuple[str, ...], list[set[str]]] = defaultdict(list)
    for job in dict.fromkeys(map(tuple, jobs)):
        name = (choices_of(job).get("solver") or {}).get("name")
        solver = registry.plugins["solver"].get(name or "")
        if solver and (uses := solver.declarations.get("uses")) is not None:
            unused = {role for role in ROLES if ROLES[role].asked_by_solver and role not in uses}
            idle = {word for word in job if _role_of(word) in unused}
            alike[solver.origin.name, *(word for word in job if word not in idle)].append(idle)
    copies: dict[str, int] = defaultdict(int)
    roles: dict[str, set[str]] = defaultdict(set)
    for (name, *_), idles in alike.items():
        copies[name] += len(idles) - 1
        roles[name] |= set(map(_role_of, set.union(*idles) - set.intersection(*idles)))
    for name in filter(copies.get, copies):
        terminal.warn(
            f"solver={name} does not use the {listed(sorted(roles[name]))}, so "
            f"{counted(copies[name], 'run')} of this sweep will only repeat another's plan. "
            "The comparison pools such copies; to save their time, sweep this solver apart."
        )


def _role_of(override: str) -> str:
    return key_of(override).partition(".")[0]
