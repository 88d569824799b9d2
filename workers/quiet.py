"""Keeping Dask's own log off the terminal: orch says in a line what Dask would say in tracebacks."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

_LIBRARIES = ("distributed", "tornado", "asyncio", "psycopg", "sqlalchemy")
_NOTHING = logging.CRITICAL + 1


def silence() -> dict[logging.Logger, int]:
    """Returns the levels as they were."""
    names = {*_LIBRARIES, *(name for name in logging.root.manager.loggerDict if name.startswith(_LIBRARIES))}
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(_NOTHING)
    warnings.filterwarnings("ignore", module="distributed")
    return levels


@contextmanager
def silenced() -> Iterator[None]:
    with warnings.catch_warnings():
        levels = silence()
        try:
            yield
        finally:
            for logger, level in levels.items():
                logger.setLevel(level)


def dask_setup(worker: object) -> None:
    """Dask calls this in a worker that has this module as a preload."""
    silence()
