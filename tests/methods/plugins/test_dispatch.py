"""A user's dispatch rule: what it sees, what it may answer, and what a run makes of it."""

import pickle
from dataclasses import replace

import pytest

import trauma_exp
from tests.builders import ROOT, case_of, instance_of
from trauma_exp import InputError, NoTrip, Plan, PluginError, Trip

CENTERS, PADS = {"a": (0, 0), "b": (100, 0)}, {"p": (0, 0)}
PLAN = Plan(["a", "b"], {"p": 1})


def case(calls=((0, 45, 0), (10, 45, 0)), **problem):
    return case_of(instance_of(calls, CENTERS, PADS, centers=2, **problem))


def patients(rule, **problem):
    result = trauma_exp.evaluate(case(**problem), PLAN, dispatch=rule)
    return result.in_sample.evaluation.patients()


def fly_if_idle(centers, helicopters):
    return Trip(centers[0], helicopters[0]) if helicopters[0].idle else None


def test_a_rule_sees_the_call_the_centers_and_the_helicopters():
    seen = []

    def watching(call, centers, helicopters):
        seen.append((call, centers, helicopters))
        return fly_if_idle(centers, helicopters)

    patients(watching, capacity=3, ground_speed_kmh=90)
    call, centers, (helicopter,) = seen[-1]
    assert (call.number, call.time.minute, call.position, call.region) == (1, 10, (45, 0), None)
    assert centers[0] == ("a", 2, 45, 50, True)
    assert (centers[1].id, centers[1].room, centers[1].km) == ("b", 3, 55)
    assert (helicopter.heliport, helicopter.idle, helicopter.on_duty) == ("p", False, True)
    assert (helicopter.back_in_min, helicopter.trip_min(centers[0])) == pytest.approx((45, 50))


def test_a_miss_has_the_models_outcome_unless_the_rule_names_one():
    assert patients(fly_if_idle)["outcome"].tolist() == ["air", "no_helicopter"]
    assert set(patients(lambda: None)["outcome"]) == {"out_of_reach"}
    assert set(patients(lambda: NoTrip("not_flying"))["outcome"]) == {"not_flying"}


def test_a_full_center_is_a_legal_answer_and_gives_no_bed():
    full = case(capacity=1, ground_speed_kmh=90, goal="in_time")
    result = trauma_exp.evaluate(full, PLAN, dispatch=lambda centers: Trip(centers[0]))
    evaluation = result.in_sample.evaluation
    assert evaluation.patients()["outcome"].tolist() == ["ground", "centers_full"]
    assert evaluation.patients()["center"].tolist() == ["a", "a"]
    assert evaluation.by_center()["patients_per_day"].tolist() == [1, 0]


def test_a_late_trip_takes_a_bed_unless_it_is_too_long_to_be_made():
    def far(centers):
        return Trip(centers[-1])

    assert patients(far, ground_speed_kmh=30)["trip_min"].tolist() == [130, 130]
    assert patients(far, ground_speed_kmh=15)["mode"].isna().all()


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda centers, helicopters: Trip(centers[0], helicopters[0]), "of 'p' that is away"),
        (lambda centers: Trip("a"), "'a' as the center"),
        (lambda centers: Trip(centers[0]._replace(room=99)), "as the center"),
        (lambda centers: Trip(centers[0], "p"), "'p' as the helicopter"),
        (lambda centers: centers[0], "not a Trip, a NoTrip or None"),
        (lambda: NoTrip("ground"), "the outcome 'ground'"),
    ],
)
def test_an_impossible_answer_is_the_plugins_error(rule, message):
    with pytest.raises(PluginError, match=f"The dispatch .* answered the call of 2020.*{message}"):
        patients(rule)


def test_nobody_flies_off_duty():
    with pytest.raises(PluginError, match="off duty"):
        patients(fly_if_idle, flying_hours="08:00-20:00")


@pytest.mark.parametrize(
    ("problem", "rule", "message"),
    [
        ({}, "fastest", "needs the minutes of ground trips. Set problem.ground_speed_kmh"),
        ({"trip_spread": 0.4}, "paper", "problem.trip_spread=0.4 needs minutes"),
        ({"goal": "minutes"}, "paper", "problem.goal=minutes needs minutes"),
    ],
)
def test_a_rule_that_does_not_suit_the_problem_is_refused(problem, rule, message):
    instance = case().instance
    unsuited = case_of(replace(instance, problem=replace(instance.problem, **problem)))
    with pytest.raises(InputError, match=message):
        trauma_exp.evaluate(unsuited, PLAN, dispatch=rule)


def test_the_search_uses_the_twin_and_says_so_but_the_rule_scores_the_run():
    def nobody():
        return None

    nobody.TWIN = "fastest"
    settings = {"dispatch": nobody, "solver": {"steps": 200}}
    result = trauma_exp.solve(case(ground_speed_kmh=90), "search", **settings)
    assert (result.r, result.in_sample.evaluation.mean_minutes) == (0, 180)
    assert [iteration.r for iteration in result.iterations] == [0, 0]
    assert result.method == "search solver.steps=200 dispatch=nobody"
    assert any("its built-in twin, fastest" in warning for warning in result.case.warnings)
    assert pickle.loads(pickle.dumps(result)).r == 0


def test_a_twin_must_be_a_built_in_rule():
    def rule():
        return None

    rule.TWIN = "slowest"
    with pytest.raises(PluginError, match="TWIN = 'slowest'; give 'paper' or 'fastest'"):
        patients(rule)


def test_the_estimators_are_fed_by_the_rule():
    assert trauma_exp.toolkit_for(case()).record(PLAN).workload.tolist() == pytest.approx([55 / 60])
    assert trauma_exp.toolkit_for(case(), dispatch=lambda: None).record(PLAN).workload == [0]


@pytest.mark.parametrize("name", ["paper", "fastest"])
def test_the_built_in_rules_keep_the_contract(name):
    assert trauma_exp.check_plugin(ROOT / f"plugins/dispatch/{name}.py") is None


def test_an_older_plugin_may_have_a_helper_called_dispatch(tmp_path):
    (file := tmp_path / "older.py").write_text(
        "from trauma_exp import BusyFractions, hookimpl\n"
        "def dispatch(rho): return rho\n"
        "@hookimpl\n"
        "def initial_rho(instance): return BusyFractions.constant(instance, dispatch(0.5))\n"
    )
    assert trauma_exp.check_plugin(file) is None
