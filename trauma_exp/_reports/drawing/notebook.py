"""A result in a notebook: the report's first screen and map.png, with no script and no network."""

from trauma_exp._methods.results.result import Result
from trauma_exp._reports.drawing.map import map_data_uri
from trauma_exp._reports.drawing.report import render_result
from trauma_exp._reports.style.page import for_notebook


def result_in_notebook(result: Result) -> str:
    return for_notebook(render_result(result, "notebook.html", picture=map_data_uri(result)))
