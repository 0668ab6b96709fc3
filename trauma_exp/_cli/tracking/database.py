"""Work on the SQLite file of a local store, where MLflow's client has no call for what we need."""

import os
import re
import sqlite3
from contextlib import closing, suppress
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from trauma_exp._cli.tracking.view import VIEW_TAG

_ARTIFACTS = "mlartifacts"
BY_SERVER = "mlflow-artifacts:"  # starts a place for files that only a tracking server can write to
_REVISION = re.compile(r"^(down_)?revision\b.*?['\"](\w+)['\"]", re.MULTILINE)


def artifacts_beside(file: Path) -> str:
    return (file.parent / _ARTIFACTS).as_uri()


def looks_usable(file: Path, experiment: str) -> bool:
    """Guess, in no time, whether MLflow will take a run. It has the last word and the message."""
    query = "SELECT 1 FROM experiments WHERE name = ? AND lifecycle_stage = 'deleted'"
    try:
        if not all(os.access(path, os.W_OK) for path in (file.parent, file) if path.exists()):
            return False
        if not file.exists():
            return file.parent.is_dir()
        with closing(sqlite3.connect(file)) as database:
            schemas = {name for (name,) in database.execute("SELECT * FROM alembic_version")}
            is_deleted = database.execute(query, [experiment]).fetchone()
        return schemas == _newest_schemas() and not is_deleted
    except (sqlite3.Error, OSError):
        return False


def adopt(file: Path, home: Path) -> None:
    """Point the artifacts of an empty database, wherever it was made, beside the file `home`."""
    with closing(sqlite3.connect(file)) as database, database:
        database.execute("UPDATE experiments SET artifact_location = ?", [artifacts_beside(home)])


def follow_move(file: Path) -> None:
    """Mend the absolute paths of the artifacts, which a move or a copy has made false."""
    here = artifacts_beside(file)
    with suppress(sqlite3.Error), closing(sqlite3.connect(file, timeout=30)) as database, database:
        ours = database.execute(
            "SELECT DISTINCT artifact_location FROM experiments JOIN experiment_tags "
            "USING (experiment_id) WHERE key = ? AND artifact_location LIKE ?",
            [VIEW_TAG, f"file:%/{_ARTIFACTS}"],
        )
        for (old,) in set(ours) - {(here,)}:
            change = "UPDATE experiments SET artifact_location = ? WHERE artifact_location = ?"
            database.execute(change, [here, old])
        strays = database.execute(
            "SELECT run_uuid, artifact_uri FROM runs JOIN experiments USING (experiment_id) "
            "WHERE (artifact_location = ?1 OR instr(artifact_location, ?2) = 1) "
            "AND artifact_uri LIKE 'file:%' AND instr(artifact_uri, ?1 || '/') != 1",
            [here, BY_SERVER],
        )
        for run, old in strays.fetchall():
            # Where only the database has moved, its runs' files are still where they were.
            if (file.parent / _ARTIFACTS / run).exists() or not _path(old).exists():
                _point_run(database, file, run)


def keep_files_beside(file: Path, run: str) -> None:
    """Give one run a place for its files, in an experiment that was made in MLflow's UI.

    The experiment is left as it is, since a server may be using it too.
    """
    with closing(sqlite3.connect(file, timeout=30)) as database, database:
        _point_run(database, file, run)


def _point_run(database: sqlite3.Connection, file: Path, run: str) -> None:
    change = "UPDATE runs SET artifact_uri = ? WHERE run_uuid = ?"
    database.execute(change, [f"{artifacts_beside(file)}/{run}/artifacts", run])


def _newest_schemas() -> set[str]:
    """Read from MLflow's migrations, without importing it, the one that no other follows."""
    package = find_spec("mlflow")
    assert package is not None and package.origin is not None
    scripts = Path(package.origin).parent.glob("store/db_migrations/versions/*.py")
    found = [pair for script in scripts for pair in _REVISION.findall(script.read_text("utf-8"))]
    return {name for _, name in found} - {name for is_followed, name in found if is_followed}


def _path(uri: str) -> Path:
    return Path(url2pathname(urlsplit(uri).path))
