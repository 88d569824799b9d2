"""From a user's image file to the restored file, the table and the figure."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from orchestrator import values
from orchestrator.applications.images import restoring
from orchestrator.files.image_files import FORMATS, read_image
from orchestrator.files.output import check_output, write_file
from orchestrator.planning.own_code import read_sources
from orchestrator.rendering import console
from orchestrator.rendering.table import Table
from solvers import linesearch, methods
from solvers.engine.stopping import Stopping
from solvers.errors import InputError
from solvers.problems import impulse_noise
from workers.solve import stopping_by
from workers.sources import loaded, loaded_contents

_LINE_SECONDS = 2.0


class Request(NamedTuple):
    """As typed."""

    image: str
    out: Path | None = None
    noise: str | None = None
    methods: list[str] | None = None
    line_search: str | None = None
    stop: str | None = None
    max_iter: str | None = None
    define: list[str] | None = None
    plugin: list[str] | None = None


def restore_file(asked: Request) -> tuple[Table, list[str], list[Path]]:
    """The table, what the user should know, and the files written."""
    out = asked.out or Path(f"{Path(asked.image).stem}-restored.png")
    extension, figure = check_output(out, FORMATS), out.with_name(f"{out.stem}-figure.png")
    if Path(asked.image).resolve() in (out.resolve(), figure.resolve()):
        raise InputError(f"That would overwrite {asked.image}. Give another --out.")
    share = None if asked.noise is None else values.number(asked.noise, "noise")
    if share is not None and not 0 < share < 1:
        raise InputError(f"noise is a share between 0 and 1, such as 0.7, not {asked.noise}.")
    limit = values.whole(asked.max_iter or impulse_noise.MAX_ITER, "max-iter", least=0)
    stopping = stopping_by(asked.stop or impulse_noise.STOP, Stopping(max_iter=limit))
    with loaded(read_sources(asked.plugin, asked.define)):
        search = linesearch.resolve_one(asked.line_search) if asked.line_search else None
        labels = values.names(asked.methods or list(loaded_contents().methods) or "hz", "methods")
        chosen = dict.fromkeys(method for label in labels for method in methods.resolve(label))
        file = read_image(asked.image)
        file.check_format(extension)
        noisy = file.pixels if share is None else impulse_noise.spoil(file.pixels, share, seed=1)
        found = restoring.restore(
            noisy, [(m, search if m.is_cg else None) for m in chosen], stopping, _progress()
        )
    write_file(out, file.encoded(found.results[0].pixels, extension))
    if share is None:
        return (
            restoring.table_of(found, None, noisy),
            file.notes + restoring.doubts(found, file.is_lossy),
            [out],
        )

    from orchestrator.applications.images.gallery import Case, gallery

    restored = {result.method: result.pixels for result in found.results}
    write_file(figure, gallery([Case(Path(asked.image).stem, file.pixels, noisy, restored)], "png"))
    return restoring.table_of(found, file.pixels, noisy), file.notes, [out, figure]


def _progress() -> Callable[[str], None]:
    """A line now and then, so none for a small image."""
    said_at = time.monotonic()

    def show(doing: str) -> None:
        nonlocal said_at
        if time.monotonic() - said_at >= _LINE_SECONDS:
            console.say(doing)
            said_at = time.monotonic()

    return show
