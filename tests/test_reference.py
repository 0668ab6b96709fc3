"""The reference names everything that is public, and the docs' links lead somewhere."""

import re
import subprocess
import sys
from dataclasses import asdict

import pytest
import yaml

import trauma_exp
from tests.builders import ROOT
from trauma_exp._cli.mistakes import all_keys
from trauma_exp._methods.plugins.plugin import HOOKS
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._problem.problem import Problem
from trauma_exp._reports.save import FILES


def words_of(*pages):
    text = " ".join((ROOT / "docs/reference" / page).read_text("utf-8") for page in pages)
    return set(re.findall(r"[\w.]+", " ".join(re.findall(r"`([^`\n]+)`", text))))


def test_every_setting_and_option():
    keys = {key for key in all_keys(Registry(())) if not key.startswith(("hydra", "defaults"))}
    files = [
        *ROOT.glob("conf/*/*"),
        *ROOT.glob("plugins/*/[!_]*.py"),
        *ROOT.glob("experiments/studies/*"),
    ]
    assert keys | {file.stem for file in files} <= words_of("settings.md", "inputs.md")


def test_the_configs_defaults_are_the_python_apis():
    config = yaml.safe_load((ROOT / "conf/config.yaml").read_text("utf-8"))
    assert config["mip"] == asdict(MipSettings())
    assert config["problem"] == asdict(Problem()) | {"centers": None, "helicopters": None}


def test_every_public_name_and_hook():
    assert {*trauma_exp.__all__, *HOOKS} <= words_of("api.md")


def test_every_output_file_and_key():
    result = trauma_exp.solve(trauma_exp.load("jan1"), "two_step").to_dict()
    assert {*FILES, *result, *result["iterations"][0]} <= words_of("outputs.md")


def test_the_api_loads_neither_hydra_nor_mlflow():
    code = "import sys, trauma_exp as t; t.solve(t.load('jan1'), 'two_step'); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True
    ).stdout.split()
    assert "simpy" in loaded
    assert not {"hydra", "mlflow"} & set(loaded)


@pytest.mark.parametrize(
    "page", sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md")]), ids=lambda p: p.stem
)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}
