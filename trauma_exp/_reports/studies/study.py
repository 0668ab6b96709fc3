"""A planner's study from Python."""

import inspect
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import yaml

from trauma_exp._inputs.load import TODAY, with_plan
from trauma_exp._methods.results.result import Result
from trauma_exp._methods.run import RunSettings, solve
from trauma_exp._methods.studies.runner import Runner
from trauma_exp._problem.case import Case, problem_settings_of
from trauma_exp._problem.instance import tables_of
from trauma_exp._reports.save import check_folder, save
from trauma_exp._reports.studies.briefing import PAGE_FILE, Briefing
from trauma_exp._reports.studies.questions import question_named
from trauma_exp._reports.studies.write import TABLE_FILE, study_pages, tables_in, write_study
from trauma_exp._reports.style.page import for_notebook
from trauma_exp._support.bundled import bundled
from trauma_exp._support.errors import InputError, suggest
from trauma_exp._support.settings import check_type, one_of, switch

_ELSEWHERE = "Choose another folder, or set overwrite=True."


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The answer to a planner's question, as `study` returns it. A notebook shows its page.

    Attributes:
        name: The question, such as `frontier`.
        case: What was asked about, with the study's own settings.
    """

    name: str
    case: Case
    _briefing: Briefing

    @property
    def results(self) -> dict[str, Result]:
        """The result of each step, by the step's name, in the order in which they were made."""
        return {stage.name: stage.result for stage in self._briefing.stages}

    def table(self, name: str = "study") -> pd.DataFrame:
        """Return the content of `study.csv`, or of another of the study's CSV files by its stem."""
        tables = tables_in(self._briefing)
        return tables[one_of(*tables)("name", name)].copy()

    def save(
        self, folder: str | os.PathLike[str], *, draw: bool = True, overwrite: bool = False
    ) -> None:
        """Write the page, the table and a folder for each step; with `draw`, its report too."""
        check_type("folder", folder, str | os.PathLike, "the path of a folder")
        draw, overwrite = switch("draw", draw), switch("overwrite", overwrite)
        folder, stages = Path(folder).expanduser(), self._briefing.stages
        if (folder / TABLE_FILE).exists() and not overwrite:
            raise InputError(f"{folder} holds an earlier study. {_ELSEWHERE}")
        for stage in stages:
            check_folder(folder / stage.run, stage.case, overwrite)
        for outdated in question_named(self.name).outputs(folder, self.case):
            if not overwrite:
                raise InputError(f"{outdated} is there already. {_ELSEWHERE}")
            outdated.unlink()
        for stage in stages:
            save(stage.result, folder / stage.run, draw=draw, overwrite=overwrite)
        write_study(self.case, self._briefing, folder, "", draw)

    def __repr__(self) -> str:
        return f"<Study {self.name} on {self.case.name}: {self._briefing.headline}>"

    def _repr_html_(self) -> str:
        with TemporaryDirectory() as scratch:
            return for_notebook(study_pages(self.case, self._briefing, Path(scratch))[PAGE_FILE])


def study(
    case: Case,
    name: str,
    method: str = "search",
    *,
    problem: Mapping[str, Any] | None = None,
    sensitivity: Mapping[str, Any] | None = None,
    **keywords: Any,
) -> Study:
    """Answer a planner's question, as `study=NAME` does on the command line.

    `problem` holds `problem.*` settings over the case's own. Those that the study goes through may
    be lists, as in `study(case, "frontier", problem={"budget": [14, 20]})`. `sensitivity` gives a
    brief other ranges, as in `{"scene_min": [8, 25]}`. The other keywords are those of `solve`.
    """
    check_type("case", case, Case, "a Case, as load returns")
    check_type("name", name, str, "the name of a study, such as 'frontier'")
    check_type("problem", problem, Mapping | None, "a dict such as {'centers': [8, 10, 12]}")
    question, known = question_named(name), _keywords_of_solve()
    for keyword in keywords.keys() - known:
        raise InputError(
            f"study takes no {keyword}=. A setting of the problem goes in problem={{…}}. "
            + suggest(keyword, known)
        )
    usual = yaml.safe_load((bundled("experiments") / f"studies/{name}.yaml").read_text("utf-8"))
    settings = RunSettings.for_case(case, method, **_keywords_in(usual, known) | keywords)
    given = {key: value for key, value in problem_settings_of(case).items() if value is not None}
    given |= {str(key): _as_list(value) for key, value in (problem or {}).items()}
    has_no_fly_log = tables_of(case.instance).no_fly_log is not None
    single, lists = question.split(usual.get("problem", {}) | given, has_no_fly_log)
    if case.today is None and question.needs_today:
        case = with_plan(case, TODAY)
    case = settings.posed(case.with_problem(**single))
    runner = Runner(case, settings, lists, sensitivity={} if sensitivity is None else sensitivity)
    return Study(name, case, question.answer(runner))


def _keywords_of_solve() -> set[str]:
    parameters = inspect.signature(solve).parameters.values()
    return {each.name for each in parameters if each.kind is each.KEYWORD_ONLY}


def _keywords_in(config: Mapping[str, Any], known: set[str]) -> dict[str, Any]:
    """Return those of `solve`'s keywords that a study's file sets, as values or as groups."""
    groups = {
        k.removeprefix("override /"): v for each in config["defaults"] for k, v in each.items()
    }
    return {key: value for key, value in {**groups, **config}.items() if key in known}


def _as_list(value: Any) -> Any:
    """Turn a tuple, a range or an array into a list of plain numbers."""
    is_several = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    return pd.Series(list(value)).tolist() if is_several else value
