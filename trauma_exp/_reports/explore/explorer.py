"""One run, and what its page may ask about other plans on the same calls."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from itertools import count
from pathlib import Path
from threading import Lock

from trauma_exp._methods.results.changes import changes
from trauma_exp._methods.results.result import Result
from trauma_exp._methods.run import RunSettings
from trauma_exp._methods.scoring import simulated
from trauma_exp._optimize.search.single_change import best_single_change
from trauma_exp._problem.case import Case
from trauma_exp._problem.instance import Instance, own_counts, tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import CURVE, IN_TIME_GOAL, MINUTES
from trauma_exp._problem.ranking import Rank
from trauma_exp._problem.sites import Centers, Heliports
from trauma_exp._reports.case_file import CASE_FILE, write_case
from trauma_exp._reports.drawing.charts import Json
from trauma_exp._reports.drawing.report_map import TEMPLATES, map_values, plan_traces, report_map
from trauma_exp._reports.drawing.scene import Scene, backdrop_of, scene_on
from trauma_exp._reports.explore.figures import figures_of, what_it_gained
from trauma_exp._reports.save import write_data, write_drawings
from trauma_exp._reports.style.page import render_page
from trauma_exp._reports.wording.headline import HEADLINES, caution
from trauma_exp._reports.wording.terms import distinct_names
from trauma_exp._support.arrays import Floats

_SAVED = "explored"
# By the goal, the headings of a region's figure and of its gain.
_COLUMNS = {
    IN_TIME_GOAL: ("In\N{NO-BREAK SPACE}time", "Change"),
    MINUTES: ("Minutes", "Saved"),
    CURVE: ("Value", "Change"),
}


class Explorer:
    """The answers to the page's questions.

    The plan being tried lives in the browser, so two tabs never disturb each other.
    """

    def __init__(
        self,
        case: Case,
        plan: Plan,
        folder: Path,
        warnings: Sequence[str] = (),
        settings: RunSettings | None = None,
    ) -> None:
        """`settings` bring the run's dispatch rule, where that is not the one of its world."""
        self._settings = settings or RunSettings.for_case(case, "evaluate")
        self.case, self.plan, self.folder = self._settings.posed(case), plan, folder
        self.warnings, self.of_run = list(warnings), simulated(self.case, plan)
        self._saving, self._saved = Lock(), dict[Plan, Path]()
        self._backdrop = backdrop_of(self.of_run.quoted.evaluation)
        # A plan's figures and its map are asked for one after the other.
        self._simulated = lru_cache(maxsize=2)(partial(simulated, self.case))
        self.figures(plan)  # so that the first click waits for no import

    def page(self) -> str:
        instance, backdrop = self.of_run.quoted.evaluation.instance, self._backdrop
        scene = self._scene(self.plan)
        centers, heliports = instance.centers, instance.heliports
        start = {
            # Another run may be explored at the same address later, and must not get this work.
            "key": f"{self.folder} {tables_of(instance).fingerprint} {self.plan}",
            "map": report_map(scene),
            "plan": self.plan.to_dict(),
            "centers": _sites(centers, backdrop.center_points, fixed=centers.fixed.tolist()),
            "heliports": _sites(heliports, backdrop.heliport_points),
        }
        return render_page(
            [Path(__file__).with_name("templates"), TEMPLATES],
            "explore.html",
            case=self.case,
            warnings=self.warnings,
            start=start,
            headline=HEADLINES[instance.problem.goal].split("{}"),
            columns=_COLUMNS[instance.problem.goal],
            caution=caution(instance),
            **map_values(scene, instance),
        )

    def figures(self, plan: Plan) -> Json:
        return figures_of(self._result(plan), self.of_run)

    def traces(self, plan: Plan) -> list[Json]:
        return plan_traces(self._scene(plan))

    def best_change(self, plan: Plan, more_centers: int = 0, more_helicopters: int = 0) -> Json:
        """Find the best single change on the days planned for, so held-out days still judge it."""
        instance = _with_room(self.case.instance, plan, more_centers, more_helicopters)
        better = best_single_change(instance, plan)
        # The search has only a twin of a user's rule, so the rule itself has the last word.
        if better is None or self._rank(better) <= self._rank(plan):
            said = "No single change was found that does better on the days planned for"
            if instance.problem.budget is not None or instance.problem.max_changes is not None:
                said += ", within the run's limits on money and changes. By hand you may pass them"
            return {"plan": None, "said": f"{said}.", "fell": False}
        return what_it_gained(self._result(plan), self._result(better))

    def save(self, plan: Plan) -> Json:
        """Write the plan's result and report into a new folder, unless they were just written."""
        self._result(plan)  # refuses sites that there are not
        with self._saving:
            folder, failures = self._saved.get(plan), list[str]()
            if folder is None or not (folder / "plan.json").exists():
                folder, result = (
                    _new_folder(self.folder / _SAVED),
                    self._settings.evaluate(self.case, plan),
                )
                write_data(result, folder)
                write_case(self.case, folder / CASE_FILE)
                write_drawings(result, folder, None, failures.append)
                self._saved[plan] = folder
        report = " ".join(failures) or "Its report.html is beside it."
        return {"file": str(file := folder / "plan.json"), "said": f"Saved as {file}. {report}"}

    def _rank(self, plan: Plan) -> Rank:
        return self._result(plan).in_sample.evaluation.rank

    def _result(self, plan: Plan) -> Result:
        return self.of_run if plan == self.plan else self._simulated(plan)

    def _scene(self, plan: Plan) -> Scene:
        against_run = changes(self.case.instance, plan, self.plan)
        return scene_on(self._backdrop, self._result(plan).quoted.evaluation, against_run)


def _new_folder(parent: Path) -> Path:
    """Make the first numbered folder that nobody has made, be it another `explore` this moment."""
    parent.mkdir(exist_ok=True)
    for number in count(1):
        with suppress(FileExistsError):
            (parent / str(number)).mkdir()
            break
    return parent / str(number)


def _with_room(instance: Instance, plan: Plan, centers: int, helicopters: int) -> Instance:
    """Return the instance with budgets of just this many more sites than the plan has."""
    own_centers, own_fleet = own_counts(instance, plan)
    most, fleet = max(1, own_centers + centers), own_fleet + helicopters
    return replace(instance, problem=replace(instance.problem, centers=most, helicopters=fleet))


def _sites(sites: Centers | Heliports, points: Floats, **more: list[bool]) -> list[Json]:
    x, y = points.round(3).T.tolist()
    columns = {"id": sites.ids, "name": distinct_names(sites), "x": x, "y": y, **more}
    columns["external"] = sites.external.tolist()
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
