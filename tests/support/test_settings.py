"""The one checker: a field's type or rule decides what is taken, kept and refused."""

import math
import re
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
import pytest

from trauma_exp import InputError
from trauma_exp._cli.settings import usual_settings
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._problem.problem import Problem
from trauma_exp._support import settings as rules


@dataclass(frozen=True)
class Kitchen:
    eggs: int = 2
    liters: float | None = None
    warm: bool = False
    salt: float = rules.setting(0.5, rules.SHARE)
    seats: float = rules.setting(4, rules.Number(above=0, whole=True, unlimited=True))
    pan: str = rules.setting("iron", rules.one_of("iron", "steel", any_case=True))
    jars: dict = rules.setting({}, rules.keyed(["rice", "beans"], rules.COUNT))

    def __post_init__(self):
        rules.check_fields(self, "kitchen")


@pytest.mark.parametrize(
    ("name", "given", "kept"),
    [
        ("eggs", 3.0, 3),
        ("eggs", np.int32(3), 3),
        ("liters", None, None),
        ("liters", 10**20, 1e20),
        ("warm", np.True_, True),
        ("seats", "Unlimited", math.inf),
        ("pan", "STEEL", "steel"),
        ("jars", {"rice": 2}, {"rice": 2}),
    ],
)
def test_a_good_value_is_kept_as_a_plain_one(name, given, kept):
    value = getattr(rules.settings_from(Kitchen, "kitchen", {name: given}), name)
    assert (value, type(value)) == (kept, type(kept))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"egs": 1}, "There is no setting kitchen.egs. Did you mean 'eggs'?"),
        ({"eggs": 1.5}, "kitchen.eggs is 1.5; give a whole number of 0 or more."),
        ({"eggs": True}, "kitchen.eggs is True; give a whole number"),
        ({"eggs": None}, "kitchen.eggs is None; give a whole number"),
        ({"eggs": 10**19}, "the limit is 1,000,000,000,000,000,000."),
        ({"liters": math.nan}, "kitchen.liters is nan; give a number of 0 or more."),
        ({"liters": math.inf}, "kitchen.liters is inf; give a number"),
        ({"liters": 10**400}, "the limit is"),
        ({"liters": pd.DataFrame({"a": [1]})}, "kitchen.liters is of type DataFrame; give"),
        ({"warm": "yes"}, "kitchen.warm is 'yes'; give true or false."),
        ({"salt": 50}, "kitchen.salt is 50; give a share from 0 to 1"),
        ({"seats": 0}, "give a whole number above 0, or 'unlimited'."),
        ({"pan": "steal"}, "kitchen.pan is 'steal'. Did you mean 'steel'?"),
        ({"jars": 3}, "set one key at a time, as in kitchen.jars.rice=VALUE."),
        ({"jars": {"rise": 1}}, "There is no setting kitchen.jars.rise."),
        ({"jars": {"rice": -1}}, "kitchen.jars.rice is -1"),
    ],
)
def test_a_bad_value_is_named_with_its_mend(values, message):
    with pytest.raises(InputError, match=re.escape(message)):
        rules.settings_from(Kitchen, "kitchen", values)


@pytest.mark.parametrize(("section", "kind"), [("problem", Problem), ("mip", MipSettings)])
def test_each_field_has_its_line_in_the_config(section, kind):
    assert {field.name for field in fields(kind)} == set(usual_settings()[section])
