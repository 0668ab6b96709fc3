"""A result in a notebook: the report's first screen and map.png, with no script and no network."""

from trauma_exp._methods.results.result import Result
from trauma_exp._reports.drawing.map import map_data_uri
from trauma_exp._reports.drawing.report import answer_values
from trauma_exp._reports.drawing.report_map import TEMPLATES
from trauma_exp._reports.style.page import for_notebook, render_page


def result_in_notebook(result: Result) -> str:
    values = answer_values(result)
    page = render_page(TEMPLATES, "notebook.html", picture=map_data_uri(result), **values)
    return for_notebook(page)
