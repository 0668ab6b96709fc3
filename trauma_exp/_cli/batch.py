"""Sweeping a setting that only some of the swept plugins have."""

from collections.abc import Sequence

from trauma_exp._cli.arguments import key_of
from trauma_exp._methods.method import preset, preset_names
from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._support.errors import InputError, suggest


def fit_settings_to_plugins(
    jobs: Sequence[Sequence[str]], registry: Registry
) -> list[tuple[str, ...]]:
    """Drop from each job the settings that its plugins lack.

    So `update_rule=paper,mine update_rule.weight=0.3,0.5` is three distinct jobs. A setting that
    no job's plugin has is a mistake.
    """
    fitted, offered, dropped = [], set(), set()
    for job in jobs:
        typed = {key_of(word): word.partition("=")[2] for word in job}
        method = typed.get("method", "iterative")
        usual = preset(method) if method in preset_names() else {}
        lacking = set()
        for role in ROLES:
            name = typed.get(role, usual.get(role, "?"))
            plugin = registry.plugins[role].get(name or "")
            if plugin or name is None:  # a broken one keeps its settings, and reports itself
                has = {f"{role}.{key}" for key in (plugin.defaults if plugin else ())}
                lacking |= {key for key in typed if key.startswith(f"{role}.")} - has
                offered |= has
            else:
                offered |= typed.keys()
        dropped |= lacking
        fitted.append(tuple(word for word in job if key_of(word) not in lacking))
    for key in sorted(dropped - offered):
        raise InputError(f"No plugin in this sweep has the setting {key}. {suggest(key, offered)}")
    return fitted
