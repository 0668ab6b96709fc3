"""The content of `comparison.tex`: tables for a paper, which need only the package booktabs."""

import re
from collections.abc import Sequence

from trauma_exp._reports.comparison import notes
from trauma_exp._reports.comparison.groups import Group, MethodRuns
from trauma_exp._reports.comparison.pooled import PooledRuns
from trauma_exp._reports.comparison.runs import Sample
from trauma_exp._reports.wording import gains

_MOST_COLUMNS = 5
_SPELLED = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    **{letter: f"{{{letter}}}" for letter in "[]*"},  # or `\\` would take it as an argument
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "−": "$-$",
    "–": "--",
    "ρ": r"$\rho$",
}


def comparison_tex(pooled: PooledRuns) -> str:
    """Write for each problem setting a table of methods, and one of instances if it has several."""
    tables = ["% Needs \\usepackage{booktabs}. Use it with \\input{comparison}."]
    for summary in pooled.summaries:
        tables.append(_of_methods(pooled, summary))
    for setting in dict.fromkeys(case.setting for case in pooled.cases):
        if len(cases := [case for case in pooled.cases if case.setting is setting]) > 1:
            tables += _of_instances(pooled, cases)
    return "\n\n".join(tables) + "\n"


def _of_methods(pooled: PooledRuns, group: Group) -> str:
    baseline, quoted, measure = group.rows.get(pooled.baseline), group.samples[-1], group.measure
    head = ["Method", *(sample.value.capitalize() for sample in group.samples)]
    caption = f"{measure.caption} {'on' if group.is_case else 'over'} {group.label}."
    rows = [
        [row.method.title, *(_mean(row, s) for s in group.samples)] for row in group.rows.values()
    ]
    if baseline and len(rows) > 1:
        head += ["Gain", "95% interval", *["Won–tied–lost"] * (not group.is_case)]
        for cells, row in zip(rows, group.rows.values(), strict=True):
            gain = row.gain(baseline, quoted)
            cells += [gains.signed(gain), gains.ends(gain)] if gain else ["", ""]
            if not group.is_case:
                cells.append("–".join(map(str, row.record(baseline, quoted))) if gain else "")
        caption += (
            f" The gain is {quoted.value}, against {pooled.baseline.label}, in {measure.of_gains}. "
            f"{notes.intervals_note(group)} {notes.many_methods_note(len(rows))}"
        )
    return _table(head, rows, f"{caption} {notes.provenance(pooled.shared, group.runs)}")


def _of_instances(pooled: PooledRuns, cases: Sequence[Group]) -> list[str]:
    """Make as many tables as keep the methods' columns within a page."""
    sample, setting = min((case.samples for case in cases), key=len)[-1], cases[0].setting
    about = ", ".join(filter(None, [sample.value, "by instance", setting.label]))
    runs = [run for case in cases for run in case.runs]
    caption = f"{setting.measure.caption}, {about}. {notes.provenance(pooled.shared, runs)}"
    methods = [each for each in pooled.methods if any(each in case.rows for case in cases)]
    tables = []
    for first in range(0, len(methods), _MOST_COLUMNS):
        some = methods[first : first + _MOST_COLUMNS]
        rows = [[case.name, *(_mean(case.rows.get(m), sample) for m in some)] for case in cases]
        tables.append(_table(["Instance", *(method.label for method in some)], rows, caption))
    return tables


def _mean(row: MethodRuns | None, sample: Sample) -> str:
    spread = row.spread(sample) if row else None
    return row.measure.shown(spread.mean) if row and spread else ""


def _table(head: Sequence[str], rows: Sequence[Sequence[str]], caption: str) -> str:
    first, *others = (f"    {' & '.join(map(_escaped, cells))} \\\\" for cells in (head, *rows))
    return "\n".join(
        [
            r"\begin{table}",
            r"  \centering",
            rf"  \caption{{{_escaped(caption)}}}",
            rf"  \begin{{tabular}}{{l{'r' * (len(head) - 1)}}}",
            r"    \toprule",
            first,
            r"    \midrule",
            *others,
            r"    \bottomrule",
            r"  \end{tabular}",
            r"\end{table}",
        ]
    )


def _escaped(text: str) -> str:
    """Keep users' text from being read as commands, and on one line."""
    plain = re.sub(r"[\s\x00-\x1f\x7f]+", " ", text).strip()
    return "".join(_SPELLED.get(letter, letter) for letter in plain)
