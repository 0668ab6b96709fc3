"""Names for the rows of a sweep's table, which say how jobs of one name differ."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from trauma_exp._cli.launch import JobOutcome


def told_apart(outcomes: Sequence[JobOutcome]) -> list[JobOutcome]:
    """Add to each job's name the problem settings and the plan file that its namesakes lack."""
    from trauma_exp._reports.comparison.cases import as_typed

    renamed = []
    for outcome in outcomes:
        own = _settings(outcome.result) if outcome.result else {}
        alike = [_settings(o.result) for o in outcomes if o.result and o.name == outcome.name]
        words = as_typed(own, (key for key in own if any(s.get(key) != own[key] for s in alike)))
        renamed.append(replace(outcome, name=f"{outcome.name} · {words}") if words else outcome)
    return renamed


def _settings(result: Mapping[str, Any]) -> dict[str, Any]:
    return {"plan": result.get("plan_file"), **result["problem"]}
