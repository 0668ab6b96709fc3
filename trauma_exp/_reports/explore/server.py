"""The page's server: on loopback, with a few fixed addresses, and no file to ask for."""

import logging
import socket
from typing import Any

from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, make_server

from trauma_exp._problem.plan import Plan
from trauma_exp._reports.drawing.charts import Json
from trauma_exp._reports.explore.explorer import Explorer
from trauma_exp._support.errors import InputError

LOOPBACK = "127.0.0.1"
_MOST_BYTES = 8 << 20
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'unsafe-inline'; img-src data:; "
    "style-src 'unsafe-inline'; connect-src 'self'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_ROOM = {"same": (0, 0), "center": (1, 0), "helicopter": (0, 1)}


def server_of(explorer: Explorer, port: int) -> BaseWSGIServer:
    """Return a server that is listening already, on any free port if `port` is 0."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)  # or it prints a line for each click
    try:  # Werkzeug would end the process, with words of its own
        listener = socket.create_server((LOOPBACK, port))
    except (OSError, OverflowError):
        raise InputError(f"Port {port} cannot be used; choose another with --port.") from None
    with listener:
        port = listener.getsockname()[1]
        return make_server(LOOPBACK, port, app_of(explorer), threaded=True, fd=listener.fileno())


def app_of(explorer: Explorer) -> Flask:
    app, page = Flask(__name__, static_folder=None), explorer.page()
    # Another site could point a name of its own at loopback, and so count as the same origin.
    app.config.update(TRUSTED_HOSTS=[LOOPBACK, "localhost"], MAX_CONTENT_LENGTH=_MOST_BYTES)
    app.before_request(_refuse_other_sites)
    app.after_request(_with_headers)
    app.register_error_handler(HTTPException, lambda e: ({"error": e.description}, e.code))
    app.register_error_handler(InputError, lambda e: ({"error": str(e)}, 400))

    @app.get("/")
    def index() -> str:
        return page

    @app.post("/figures")
    def figures() -> Json:
        return explorer.figures(_plan())

    @app.post("/map")
    def traces() -> list[Json]:
        return explorer.traces(_plan())

    @app.post(f"/best/<any({', '.join(_ROOM)}):room>")
    def best(room: str) -> Json:
        return explorer.best_change(_plan(), *_ROOM[room])

    @app.post("/save")
    def save() -> Json:
        try:
            return explorer.save(_plan())
        except OSError as error:
            abort(500, f"The plan was not saved: {error}. Check the run's folder and the disk.")

    return app


def _refuse_other_sites() -> None:
    """Refuse a request that the browser says is another site's. No page can make it lie."""
    own = f"http://{request.host}"
    is_own = request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
    if request.headers.get("Origin", own) != own or not is_own:
        abort(403, "Only the page itself may ask. Type or paste its address into the browser.")


def _with_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response


def _plan() -> Plan:
    """Read the plan from the request's body, which has the form of plan.json."""
    body: Any = request.get_json()
    match body:
        case {"centers": list(centers), "helicopters": dict(helicopters)}:
            return Plan(centers, helicopters)
    raise InputError('A plan is {"centers": [id, …], "helicopters": {id: count}}.')
