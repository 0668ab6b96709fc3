"""A plugin of several files: it loads, and its hash covers what it imports and nothing else."""

import hashlib
import sys

import pytest

from tests.builders import case_of, random_instance
from trauma_exp._methods.plugins.discovery import file_origin
from trauma_exp._methods.plugins.importing import own_bare_names
from trauma_exp._methods.plugins.registry import Registry, load_plugin
from trauma_exp._methods.run import RunSettings

RULE = """from trauma_exp import hookimpl
{top}
@hookimpl
def update_rule():
    {inside}
    return {value}
"""


def rule(top="", inside="", value="VALUE"):
    return RULE.format(top=top, inside=inside, value=value)


# Each holds a plugin `mine`, which returns the VALUE of the last file.
LAYOUTS = {
    "relative": {"mine.py": rule("from ._helper import VALUE"), "_helper.py": None},
    "module": {"mine.py": rule("from . import _h", value="_h.VALUE"), "_h.py": None},
    "absolute": {"mine.py": rule("import _helper", value="_helper.VALUE"), "_helper.py": None},
    "no underscore": {"mine.py": rule("from helper import VALUE"), "helper.py": None},
    "inside the hook": {"mine.py": rule(inside="from ._helper import VALUE"), "_helper.py": None},
    "by way of another": {
        "mine.py": rule("from ._a import VALUE"),
        "_a.py": "from ._b import *",
        "_b.py": None,
    },
    "from a subfolder": {"rules/mine.py": rule("from .._all import VALUE"), "_all.py": None},
    "absolute, above": {"rules/mine.py": rule("from _all import VALUE"), "_all.py": None},
    "odd subfolder": {"v1.2/mine.py": rule("from ._h import VALUE"), "v1.2/_h.py": None},
    "a library": {
        "mine.py": rule("from .lib.deep import VALUE"),
        "lib/__init__.py": "",
        "lib/unused.py": "",
        "lib/deep.py": None,
    },
    "a package": {
        "mine/__init__.py": "from .core import update_rule",
        "mine/core.py": rule("from .sums import VALUE"),
        "mine/sums.py": None,
    },
    "absolute, inside the hook": {"mine.py": rule(inside="from _h import VALUE"), "_h.py": None},
    "absolute, then relative": {
        "mine.py": rule("from _a import VALUE"),
        "_a.py": "from ._b import *",
        "_b.py": None,
    },
    "absolute, in a library": {
        "mine.py": rule("import lib.deep", value="lib.deep.VALUE"),
        "lib/__init__.py": "",
        "lib/deep.py": "from near import VALUE",
        "lib/near.py": None,
    },
    "both ways, as one module": {
        "mine.py": rule("import _h\nfrom . import _h as same", value="same is _h and _h.VALUE"),
        "_h.py": None,
    },
    "in a circle": {
        "mine.py": rule("import _a", value="_a._b.value()"),
        "_a.py": "import _b\nfrom _c import VALUE",
        "_b.py": "import _a\ndef value(): return _a.VALUE",
        "_c.py": None,
    },
    "the nearer of two": {
        "a/first.py": rule("from _h import VALUE"),
        "a/_h.py": "VALUE = 0",
        "b/mine.py": rule(inside="from _h import VALUE"),
        "b/_h.py": None,
    },
    "over several lines": {
        "mine.py": rule("from . import (\n    _g,\n    _h,\n)", value="_h.VALUE"),
        "_g.py": "",
        "_h.py": None,
    },
    "by name": {
        "mine.py": rule(
            "import importlib", value="importlib.import_module('._h', __package__).VALUE"
        ),
        "_h.py": None,
    },
}


def write(folder, files, value=1):
    for name, code in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"VALUE = {value}" if code is None else code)


def mine(folder):
    registry = Registry((folder,))
    assert not registry.broken
    plugin = registry.plugins["update_rule"]["mine"]
    with own_bare_names():
        answer = plugin.hooks["update_rule"](instance=0, history=0, toolkit=0, settings=0)
    return answer, plugin.code_hash


@pytest.mark.parametrize("files", LAYOUTS.values(), ids=LAYOUTS)
def test_an_edit_to_a_helper_changes_the_answer_and_the_hash(tmp_path, files):
    path = list(sys.path)
    write(tmp_path, files, 1)
    before = mine(tmp_path)
    write(tmp_path, files, 2)  # of the same size, within the second
    after = mine(tmp_path)
    assert (before[0], after[0], before[1] != after[1], sys.path) == (1, 2, True, path)


def test_a_lone_file_keeps_its_hash_whatever_lies_beside_it(tmp_path):
    write(tmp_path, {"mine.py": rule(value="1"), "_other.py": None, "__init__.py": ""})
    assert mine(tmp_path)[1] == hashlib.sha256(rule(value="1").encode()).hexdigest()[:16]


def test_two_folders_each_have_their_own_helper(tmp_path):
    write(tmp_path / "a", LAYOUTS["absolute"], 1)
    write(tmp_path / "b", LAYOUTS["absolute"], 2)
    assert (mine(tmp_path / "a")[0], mine(tmp_path / "b")[0]) == (1, 2)


def test_a_hook_that_calls_another_folders_hook_keeps_its_own_helper(tmp_path):
    solver = """from trauma_exp import Plan, hookimpl
@hookimpl
def solve(toolkit):
    from _h import VALUE as before
    toolkit.record(Plan([]))
    rho = toolkit.update_rho().rho.max()
    from _h import VALUE as after
    return Plan([]), f"{before} {rho} {after}"
"""
    constant = rule(
        "from trauma_exp import BusyFractions",
        "import _h",
        "BusyFractions.constant(instance, _h.VALUE)",
    ).replace("update_rule()", "update_rule(instance)")
    write(tmp_path / "a", {"outer.py": solver, "_h.py": None}, 1)
    write(tmp_path / "b", {"inner.py": constant, "_h.py": None}, 0.5)
    registry = Registry((tmp_path / "a", tmp_path / "b"))
    settings = RunSettings.of(solver="outer", update_rule="inner", registry=registry)
    assert settings.run(case_of(random_instance(3))).stop_reason == "1 0.5 1"
    assert "_h" not in sys.modules


def test_an_installed_module_wins_over_a_helper_of_its_name(tmp_path):
    files = {"mine.py": rule("import colorsys", value="colorsys.ONE_THIRD"), "colorsys.py": None}
    write(tmp_path, files)
    assert mine(tmp_path)[0] == 1 / 3


def test_a_plugin_with_a_helper_keeps_the_hash_that_its_stored_runs_have(tmp_path):
    write(tmp_path, LAYOUTS["relative"] | {"_unused.py": "", "rules/_helper.py": ""})
    both = "VALUE = 1" + LAYOUTS["relative"]["mine.py"]
    assert mine(tmp_path)[1] == hashlib.sha256(both.encode()).hexdigest()[:16]


def test_a_fault_in_a_helper_names_the_plugin_and_the_line(tmp_path):
    write(tmp_path, LAYOUTS["relative"], "1 / 0")
    fault = Registry((tmp_path,)).broken["update_rule", "mine"]
    assert all(part in fault for part in ("'mine'", '_helper.py", line 1', "ZeroDivisionError"))


def test_a_package_is_checked_by_its_folder(tmp_path):
    write(tmp_path, LAYOUTS["a package"])
    assert load_plugin(file_origin(tmp_path / "mine")).code_hash == mine(tmp_path)[1]
