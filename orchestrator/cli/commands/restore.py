"""`orch restore`."""

from pathlib import Path
from typing import Annotated

import typer

from orchestrator.cli import options, source_options
from orchestrator.cli.options import Listed, argument, option
from orchestrator.rendering import console

app = typer.Typer()


@app.command(rich_help_panel="Files")
def restore(
    image: Annotated[str, argument("IMAGE", "A PNG, TIFF, BMP or JPEG file.")],
    out: Annotated[
        Path | None, option("FILE", "The first method's result. Default: NAME-restored.png.")
    ] = None,
    noise: Annotated[
        str | None, option("P", "Spoil this share of a clean image first, and give the PSNR and a figure.")
    ] = None,
    methods: Annotated[Listed, option("A,B", "Default: your own, or hz.")] = None,
    line_search: options.CommonSearch = None,
    stop: Annotated[str | None, option("RULE", "Default: `abs(f - fp) < 1e-4*abs(f)`.")] = None,
    max_iter: Annotated[str | None, option("N", "Default: 300.")] = None,
    define: source_options.Define = None,
    plugin: source_options.Plugin = None,
) -> None:
    """Remove salt-and-pepper noise from an image."""
    from orchestrator.applications.images.one_file import Request, restore_file

    table, notes, written = restore_file(
        Request(image, out, noise, methods, line_search, stop, max_iter, define, plugin)
    )
    console.show(table)
    console.warn_of(notes)
    console.say("\n".join(f"Wrote {path}" for path in written))
