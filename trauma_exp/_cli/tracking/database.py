"""Work on the SQLite file of a local store, where MLflow's client has no call for what we need."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from trauma_exp._cli.tracking.view import VIEW_TAG

_ARTIFACTS = "mlartifacts"


def artifacts_beside(file: Path) -> str:
    return (file.parent / _ARTIFACTS).as_uri()


def looks_usable(file: Path, experiment: str) -> bool:
    """Guess, in no time, whether MLflow will take a run. It has the last word and the message."""
    query = "SELECT 1 FROM experiments WHERE name = ? AND lifecycle_stage = 'deleted'"
    try:
        if not file.exists():
            return file.parent.is_dir()
        with closing(sqlite3.connect(file)) as database:
            return database.execute(query, [experiment]).fetchone() is None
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
            "WHERE artifact_location = ?1 AND artifact_uri LIKE 'file:%' "
            "AND instr(artifact_uri, ?1 || '/') != 1",
            [here],
        )
        for run, old in strays.fetchall():
            # Where only the database has moved, its runs' files are still where they were.
            if (file.parent / _ARTIFACTS / run).exists() or not _path(old).exists():
                change = "UPDATE runs SET artifact_uri = ? WHERE run_uuid = ?"
                database.execute(change, [f"{here}/{run}/artifacts", run])


def _path(uri: str) -> Path:
    return Path(url2pathname(urlsplit(uri).path))
