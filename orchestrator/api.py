"""The Python interface: the command line's options as arguments."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from db import experiments
from db.database import Database
from db.location import Location
from orchestrator.cluster.choice import ClusterChoice
from orchestrator.execution.progress import Reporter, TerminalReporter
from orchestrator.execution.runner import Runner, Status
from orchestrator.planning.own_code import typed_options
from orchestrator.planning.request import Request

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client

PathOrUrl = str | os.PathLike[str]
Names = str | Iterable[str]
Choices = str | Iterable[str | Mapping[str, Any]]


def submit(
    file: PathOrUrl | None = None,
    *,
    suite: Names | None = None,
    problems: Choices | None = None,
    exclude: Names | None = None,
    dims: int | str | Iterable[int | str] | None = None,
    methods: Choices | None = None,
    start: float | str | Iterable[float | str | Iterable[float]] | None = None,
    line_search: Names | None = None,
    define: Names | None = None,
    function: Names | None = None,
    image: PathOrUrl | Iterable[PathOrUrl] | None = None,
    plugin: PathOrUrl | Iterable[PathOrUrl] | None = None,
    gtol: float | None = None,
    stop: str | None = None,
    max_iter: int | None = None,
    max_evals: int | None = None,
    ftol: float | None = None,
    time_limit: float | None = None,
    repeat: int | None = None,
    trace: bool | None = None,
    name: str | None = None,
    db: PathOrUrl | None = None,
    workers: int | None = None,
    scheduler: PathOrUrl | None = None,
    client: "Client | None" = None,
    tls: PathOrUrl | None = None,
    detach: bool | None = None,
    rerun: bool | None = None,
    replace: bool | None = None,
    dry_run: bool | None = None,
    encoding: str | None = None,
    quiet: bool = False,
) -> Status:
    """Run an experiment as `orch submit` does, and return how it stands.

    `file` is an experiment file, which the other arguments override.
    `client` is a Dask client to use, which is left open. `quiet` turns off progress on standard error.
    Bad input raises ValueError; a cluster or database that fails raises RuntimeError.
    """
    request = Request.read(file, dict(locals()), encoding)
    spec = request.spec
    plugins = [source.name for source in spec.sources if source.kind == "plugin"]
    stored = spec.as_options() | typed_options(spec.sources) | ({"plugin": plugins} if plugins else {})
    runner = Runner(
        Location.parse(request.db),
        ClusterChoice(request.workers, request.scheduler, client, request.tls, request.detach),
        f"orchestrator.submit({', '.join(f'{key}={value!r}' for key, value in stored.items())})",
        Reporter() if quiet else TerminalReporter(),
    )
    if not request.dry_run:
        return runner.submit(spec, request.rerun, request.replace)
    plan, done = runner.dry_run(spec, request.rerun)
    return Status(plan.name(), len(plan), done, broken=0, _location=runner.location)


def results(name: str | Status | None = None, db: PathOrUrl | None = None) -> "pd.DataFrame":
    """An experiment's rows of the view `results`. Without a name, the latest experiment's."""
    from db import frames

    own = name._location if isinstance(name, Status) and db is None else None
    with Database(own or Location.parse(db)) as database:
        experiment = experiments.find(database, name.name if isinstance(name, Status) else name)
        return frames.results(database, experiment.name)
