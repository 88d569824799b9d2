"""`orch scheduler`, `orch worker` and `orch certs`."""

import logging
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from orchestrator.cli import run_options
from orchestrator.cli.options import argument, option
from orchestrator.rendering import console
from solvers.errors import InputError

app = typer.Typer()

Insecure = Annotated[
    bool,
    typer.Option("--insecure", help="Listen beyond loopback without TLS. Whoever can connect can run code."),
]


@app.command(rich_help_panel="Cluster")
def scheduler(
    host: Annotated[str, option("HOST", "The address to listen on.", "--host")] = "127.0.0.1",
    port: Annotated[int, option("N", "The port, or 0 for any that is free.")] = 8786,
    scheduler_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the address here, for workers and submitters.")
    ] = None,
    tls: run_options.Tls = None,
    insecure: Insecure = False,
) -> None:
    """Run a Dask scheduler until it is stopped, and print its address."""
    from orchestrator.cluster import addresses, services

    if not 0 <= port < 2**16:
        raise InputError(f"The port must be from 0 to 65535, not {port}.")
    security = addresses.security_from(tls)
    file = scheduler_file.expanduser() if scheduler_file else None
    _start_log()
    services.run_until_stopped(partial(services.serve_scheduler, host, port, file, security, insecure))


@app.command(rich_help_panel="Cluster")
def worker(
    address: Annotated[str, argument(None, "The scheduler, or its file.", envvar="ORCH_SCHEDULER")],
    workers: Annotated[int | None, option("N", "How many. Default: one a core.")] = None,
    host: Annotated[
        str | None, option("HOST", "The address to listen on. Default: that facing the scheduler.", "--host")
    ] = None,
    tls: run_options.Tls = None,
    insecure: Insecure = False,
) -> None:
    """Run workers for a scheduler until they are stopped. They wait for it, and rejoin it if it restarts."""
    from orchestrator import values
    from orchestrator.cluster import addresses, services
    from workers import machine

    size = machine.cores() if workers is None else values.whole(workers, "workers", least=1)
    crew = services.Crew(
        address, size, host, addresses.security_from(tls), insecure, quiet=not run_options.debugging()
    )
    _start_log()
    services.run_until_stopped(crew.serve)


@app.command(rich_help_panel="Cluster")
def certs(
    folder: Annotated[Path, argument("DIR", "The folder to write.")],
    if_missing: Annotated[
        bool, typer.Option("--if-missing", help="Do nothing if the folder already holds certificates.")
    ] = False,
) -> None:
    """Make the certificates for a cluster with mutual TLS."""
    from orchestrator.cluster import certs

    folder = folder.expanduser()  # cmd.exe leaves ~ as it is
    if if_missing and certs.exist(folder):
        return
    certs.make(folder)
    console.say(
        f"Wrote {', '.join(certs.FILES)} to {folder}. Copy the folder to each machine and give it as --tls.\n"
        f"Keep {certs.KEY} private: whoever has it can run code on the cluster."
    )


def _start_log() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    log = logging.getLogger("orch")
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    run_options.silence_dask()
