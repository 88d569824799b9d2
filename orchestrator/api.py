"""The Python interface: the command line's options as arguments."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from db import experiments
from db.database import Database
from db.location import Location
from orchestrator.cluster import ClusterChoice
from orchestrator.extensions import read_plugins
from orchestrator.progress import Reporter, TerminalReporter
from orchestrator.running import Runner, Status
from orchestrator.spec import OPTIONS, Spec

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client

PathOrUrl = str | os.PathLike[str]
Names = str | Iterable[str]
Choices = str | Iterable[str | Mapping[str, Any]]


def submit(
    *,
    suite: Names | None = None,
    problems: Choices | None = None,
    dims: int | str | Iterable[int | str] | None = None,
    methods: Choices | None = None,
    start: float | Names | None = None,
    line_search: Names | None = None,
    plugin: PathOrUrl | Iterable[PathOrUrl] | None = None,
    gtol: float | None = None,
    max_iter: int | None = None,
    ftol: float | None = None,
    time_limit: float | None = None,
    repeat: int | None = None,
    trace: bool | None = None,
    name: str | None = None,
    db: PathOrUrl | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    client: "Client | None" = None,
    tls: PathOrUrl | None = None,
    detach: bool = False,
    rerun: bool = False,
    dry_run: bool = False,
    quiet: bool = False,
) -> Status:
    """Run an experiment as `orch submit` does, and return how it stands.

    `client` is a Dask client to use, which is left open. `quiet` turns off progress on standard error.
    Bad input raises ValueError; a cluster or database that fails raises RuntimeError.
    """
    options = {key: value for key, value in locals().items() if key in OPTIONS and value is not None}
    spec = Spec.from_options(options, read_plugins(plugin))
    arguments = ", ".join(f"{key}={value!r}" for key, value in spec.as_options().items())
    runner = Runner(
        Location.parse(db),
        ClusterChoice(workers, scheduler, client, tls, detach),
        f"orchestrator.submit({arguments})",
        Reporter() if quiet else TerminalReporter(),
    )
    if not dry_run:
        return runner.submit(spec, rerun)
    plan, done = runner.dry_run(spec, rerun)
    return Status(plan.name(), len(plan), done, broken=0)


def results(name: str | Status | None = None, db: PathOrUrl | None = None) -> "pd.DataFrame":
    """An experiment's rows of the view `results`. Without a name, the latest experiment's."""
    from db import frames

    with Database(Location.parse(db)) as database:
        experiment = experiments.find(database, name.name if isinstance(name, Status) else name)
        return frames.results(database, experiment.name)
