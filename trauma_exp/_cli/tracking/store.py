"""Where runs are kept, and how to connect."""

from __future__ import annotations

import logging
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from http.client import HTTPException
from pathlib import Path
from ssl import SSLError
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any
from urllib.error import HTTPError
from urllib.parse import quote, unquote
from urllib.request import urlopen

from filelock import FileLock

from trauma_exp._cli.tracking import database
from trauma_exp._cli.tracking.passwords import hide, reveal, without_secrets
from trauma_exp._cli.tracking.view import experiment_tags
from trauma_exp._support import shell
from trauma_exp._support.atomic import writing
from trauma_exp._support.cache import cache_folder
from trauma_exp._support.errors import InputError

if TYPE_CHECKING:
    from mlflow import MlflowClient

DEFAULT_EXPERIMENT = "trauma-exp"
DEFAULT_FILE = "mlflow.db"
_SQLITE = "sqlite:///"

# Set before MLflow is imported, unless the user has set them.
ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",  # or it downloads a list of language models
    "MLFLOW_LOGGING_LEVEL": "ERROR",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2",  # the default waits minutes for a server that is down
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "30",
}


class StoreError(InputError):
    """The store cannot be reached, or refuses."""


@dataclass(frozen=True)
class Store:
    """An experiment in an MLflow database or on a server. Nothing connects before it must."""

    uri: str  # with its password, if it has one
    experiment: str = DEFAULT_EXPERIMENT

    @classmethod
    def find(cls, uri: str | None, experiment: str, folder: Path) -> Store:
        """Return the store that is named, or MLFLOW_TRACKING_URI's, or the one in `folder`."""
        uri = reveal(uri or os.environ.get("MLFLOW_TRACKING_URI") or DEFAULT_FILE)
        if "://" not in uri and uri.endswith((".db", ".sqlite")):
            uri = _sqlite_uri(folder / Path(uri).expanduser())
        elif uri.startswith(_SQLITE) and "?" not in uri:
            uri = _sqlite_uri(folder / Path(unquote(uri.removeprefix(_SQLITE))).expanduser())
        if not experiment or not experiment.strip():
            raise InputError("mlflow.experiment is empty; give it a name.")
        return cls(uri, experiment)

    @classmethod
    def at(cls, file: Path) -> Store:
        return cls(_sqlite_uri(file))

    @classmethod
    def of(cls, settings: Mapping[str, Any], folder: Path) -> Store:
        """Return the store that a config's section `mlflow` names."""
        experiment = str(settings.get("experiment", DEFAULT_EXPERIMENT))
        return cls.find(settings.get("tracking_uri"), experiment, folder)

    @property
    def file(self) -> Path | None:
        is_file = self.uri.startswith(_SQLITE)
        return Path(unquote(self.uri.removeprefix(_SQLITE).partition("?")[0])) if is_file else None

    @property
    def is_server(self) -> bool:
        return self.uri.startswith(("http://", "https://"))

    @property
    def shown(self) -> str:
        return str(self.file or self.masked_uri)

    @property
    def address(self) -> str:
        """Return a server's address without the login."""
        return re.sub(r"//.*@", "//", self.uri).rstrip("/")

    @property
    def masked_uri(self) -> str:
        return hide(self.uri)

    @contextmanager
    def client(self) -> Iterator[MlflowClient]:
        """Whatever goes wrong with the store inside this block becomes a `StoreError`."""
        try:
            if self.is_server:
                _say_hello(self)
            yield _client(self)
        except InputError:
            raise
        except Exception as error:
            reason = without_secrets(str(error)).strip().partition("\n")[0][:300]
            advice = "Check MLFLOW_TRACKING_URI or mlflow.tracking_uri."
            if "out-of-date database schema" in reason:
                reason = "another version of MLflow made it"
                advice = (
                    "If that was a newer one, upgrade MLflow. Otherwise back it up, and run: "
                    f"python -m mlflow db upgrade {shell.quote(self.masked_uri)}"
                )
            raise StoreError(
                f"The MLflow store {self.shown} cannot be used: {reason.rstrip('.')}. {advice}"
            ) from None  # the cause may quote the password

    def experiment_id(self, create: bool = True) -> str:
        with self.client() as client:
            found = client.get_experiment_by_name(self.experiment)
            if found is None and create:
                self._create_experiment(client)
                found = client.get_experiment_by_name(self.experiment)
        if found is None:
            raise StoreError(
                f"{self.shown} has no experiment {self.experiment!r}; see --experiment."
            )
        if found.lifecycle_stage == "deleted":
            raise StoreError(
                f"The MLflow experiment {self.experiment!r} is deleted, and keeps its name. Choose "
                "another with mlflow.experiment=NAME, or bring it back: with MLFLOW_TRACKING_URI "
                f"set to {self.masked_uri}, run mlflow experiments restore -x {found.experiment_id}"
            )
        is_direct = not (self.file or self.is_server) and "://" in self.uri
        if create and is_direct and found.artifact_location.startswith(database.BY_SERVER):
            raise StoreError(
                f"The MLflow experiment {self.experiment!r} takes files only through a tracking "
                "server. Give that server's address, or choose another with mlflow.experiment=NAME."
            )
        return str(found.experiment_id)

    def _create_experiment(self, client: MlflowClient) -> None:
        artifacts = database.artifacts_beside(self.file) if self.file else None
        try:
            client.create_experiment(self.experiment, artifacts, experiment_tags())
        except Exception:
            if client.get_experiment_by_name(self.experiment) is None:  # else we lost a race
                raise


def quiet_mlflow() -> None:
    """Turn off MLflow's telemetry and chatter. Call it before anything imports MLflow."""
    for name, value in ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    logging.getLogger("urllib3").setLevel(logging.ERROR)


def _sqlite_uri(file: Path) -> str:
    # SQLAlchemy reads only these two as more than part of a path.
    return _SQLITE + re.sub(r"[%?]", lambda match: quote(match[0]), str(file))


def _say_hello(store: Store) -> None:
    """Refuse a server that is down, since MLflow's own first request takes minutes to fail."""
    try:
        urlopen(f"{store.address}/health", timeout=3).close()
    except (OSError, ValueError, HTTPException) as error:
        if isinstance(error, HTTPError) or isinstance(getattr(error, "reason", None), SSLError):
            return  # it is up, and MLflow has its own settings for logins and certificates
        raise StoreError(
            f"The MLflow tracking server at {store.shown} does not answer. Start it, or "
            "unset MLFLOW_TRACKING_URI and mlflow.tracking_uri to use ./mlflow.db."
        ) from None


@cache
def _client(store: Store) -> MlflowClient:
    quiet_mlflow()
    from mlflow import MlflowClient

    if store.file and store.file.exists():
        database.follow_move(store.file)
    elif store.file:
        _create_database(store.file)
    return MlflowClient(store.uri)


def _create_database(file: Path) -> None:
    """Create it under a lock and whole, since a race or an interruption would ruin it."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(file.with_name(f"{file.name}.lock")):
        if not file.exists():
            with writing(file) as draft:
                _write_empty_database(draft)
                database.adopt(draft, file)


def _write_empty_database(file: Path) -> None:
    """Copy an empty database from the cache, or have MLflow make one, which takes seconds."""
    from mlflow import MlflowClient, __version__

    kept = cache_folder() / f"empty-mlflow-{__version__}.db"
    with suppress(OSError):
        shutil.copyfile(kept, file)
        if database.looks_usable(file, DEFAULT_EXPERIMENT):
            return
        file.unlink()
    # MLflow keeps the file open, and Windows cannot rename such a file: so it is copied.
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        MlflowClient(_sqlite_uri(made := Path(scratch, DEFAULT_FILE))).search_experiments()
        shutil.copyfile(made, file)
    with suppress(OSError):
        kept.parent.mkdir(parents=True, exist_ok=True)
        with writing(kept) as draft:
            shutil.copyfile(file, draft)
