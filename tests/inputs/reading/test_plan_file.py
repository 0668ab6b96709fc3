import pytest

from trauma_exp._inputs.reading.plan_file import read_plan
from trauma_exp._problem.plan import Plan
from trauma_exp._support.errors import InputError

PLAN = '{"centers": ["서울", "007"], "helicopters": {"h": 2}}'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp949"])
@pytest.mark.parametrize("text", [PLAN, f'{{"format": 1, "r": 0.5, "plan": {PLAN}}}'])
def test_plan_or_result_is_read(tmp_path, text, encoding):
    (tmp_path / "plan.json").write_text(text, encoding=encoding)
    assert read_plan(tmp_path / "plan.json") == Plan(["007", "서울"], {"h": 2})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ('{"centers": ["a",]}', "not valid JSON"),
        pytest.param("[" * 100_000, "not valid JSON", id="endless nesting"),
        ('["a"]', "holds no plan"),
        ('{"centres": ["a"]}', "Did you mean 'centers'?"),
        ('{"centers": "a"}', 'no list of "centers"'),
        ('{"centers": [7]}', "not text"),
        ('{"centers": [["a"]]}', "not text"),
        ('{"centers": ["a", "a"]}', "2 times"),
        ('{"centers": [], "helicopters": ["h"]}', "a count for each heliport"),
        ('{"centers": [], "helicopters": {"h": 1.5}}', "whole number"),
        ('{"centers": [], "helicopters": {"h": 1, "h": 2}}', "'h' twice"),
        (f'{{"format": 99, "plan": {PLAN}}}', "Upgrade"),
        (f'{{"format": "1", "plan": {PLAN}}}', 'unknown "format"'),
    ],
)
def test_bad_plan_is_refused_with_its_file(tmp_path, text, message):
    (tmp_path / "mine.json").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=r"mine\.json") as caught:
        read_plan(tmp_path / "mine.json")
    assert message in str(caught.value)
