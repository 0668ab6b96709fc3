"""`help()` explains every public name, and the API page lists the same ones."""

import inspect
import re
from dataclasses import fields, is_dataclass

import pytest

import trauma_exp
from tests.builders import ROOT
from trauma_exp._methods.results.result import Alternative
from trauma_exp._methods.results.score import Score
from trauma_exp._optimize.program.flows import AirFlows
from trauma_exp._problem.calls import Calls
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.sites import Centers, Heliports, Sites

PUBLIC = [getattr(trauma_exp, name) for name in trauma_exp.__all__ if name != "hookimpl"]
REACHED_THROUGH_THEM = [Score, Alternative, AirFlows, Calls, Problem, Sites, Centers, Heliports]


def members_of(kind):
    names = {*vars(kind), *inspect.get_annotations(kind)}
    names |= {field.name for field in (fields(kind) if is_dataclass(kind) else ())}
    return {name for name in names if not name.startswith("_")}


@pytest.mark.parametrize("thing", PUBLIC + REACHED_THROUGH_THEM, ids=lambda thing: thing.__name__)
def test_it_and_each_of_its_members_has_a_docstring(thing):
    # A dataclass with no docstring is given its signature as one.
    assert thing.__doc__ and not thing.__doc__.startswith(f"{thing.__name__}(")
    if not inspect.isclass(thing):
        return
    attributes = inspect.get_annotations(thing).keys() & members_of(thing)
    assert attributes == set(re.findall(r"^    (\w+): ", inspect.getdoc(thing), re.MULTILINE))
    methods = members_of(thing) & vars(thing).keys() - attributes
    assert [name for name in methods if not getattr(thing, name).__doc__] == []


@pytest.mark.parametrize("kind", [*filter(inspect.isclass, PUBLIC)], ids=lambda kind: kind.__name__)
def test_the_api_page_has_each_member_beside_its_class(kind):
    page = (ROOT / "docs/reference/api.md").read_text("utf-8")
    assert f"`{kind.__name__}" in page
    # A class has a row of the table of types, or a table of its own.
    part = re.search(rf"^\| `{kind.__name__}\b(.*\n\|-(.+\n)+|.*)", page, re.MULTILINE)
    assert members_of(kind) <= set(re.findall(r"\w+", part[0] if part else ""))
