"""Turning a user's formulas and plug-in files into sources, which are stored with the experiment."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from db.records import Source
from orchestrator import values
from orchestrator.files import read_text
from orchestrator.files.text import read_bytes
from solvers.errors import InputError
from workers.sources import formula_source, plugin_source

MAX_PLUGIN_BYTES = 10_000_000
MAX_IMAGE_BYTES = 10_000_000
MAX_SOURCES = 1000

# PEP 263
_DECLARED_ENCODING = re.compile(rb"(?:[ \t\f]*(?:#.*)?\r?\n)??[ \t\f]*#.*?coding[:=][ \t]*([-\w.]+)")

TYPED = {"function": "function", "define": "formula"}
"""The options that hold typed text, and the kind of source that each makes."""


def read_sources(
    plugin: Any = None,
    define: Any = None,
    encoding: str | None = None,
    function: Any = None,
    image: Any = None,
) -> list[Source]:
    """Plug-ins come first, since a formula may name a line search of theirs."""
    plugins = values.several(plugin)
    definitions = [
        (option, text)
        for option, texts in zip(TYPED, (function, define), strict=True)
        for text in values.several(texts)
    ]
    if len(plugins) + len(definitions) > MAX_SOURCES:
        raise InputError(f"An experiment takes at most {MAX_SOURCES:,} formulas and plug-ins.")
    formulas: dict[tuple[str, str], Source] = {}
    for option, text in definitions:
        source = formula_source(values.text(text, option), TYPED[option])
        if formulas.setdefault((option, source.name), source) != source:
            raise InputError(f"'{source.name}' is defined twice.")
    return [
        *(_plugin(item, encoding) for item in plugins),
        *formulas.values(),
        *map(_image, values.several(image)),
    ]


def _image(item: Any) -> Source:
    """From a path, or from the table that `orch show --format toml` writes."""
    from orchestrator.files.image_files import read_image
    from solvers.problems.images import OwnImage

    if isinstance(item, Mapping):
        image = OwnImage(*_name_and_text(item, "An image"))
    else:
        path = values.path(item, "image")
        name = re.sub(r"[^\w+.\-]+", "-", Path(path).stem, flags=re.ASCII).strip("-")[:70]
        file = read_image(path)
        if file.pixels.nbytes > MAX_IMAGE_BYTES:
            raise InputError(
                f"{path} has {file.pixels.nbytes / 1e6:,.0f} MB of pixels, and an experiment's limit is "
                f"{MAX_IMAGE_BYTES / 1e6:.0f}. `orch restore --noise` takes larger ones."
            )
        image = OwnImage.of(name if name[:1].isalpha() else f"image-{name}".rstrip("-"), file.pixels)
    try:
        return Source(image.digest, "image", image.name, image.text)
    except Exception:  # a damaged archive fails in many ways
        raise InputError(f"The text of the image '{image.name}' is damaged.") from None


def _name_and_text(item: Mapping[str, Any], what: str) -> tuple[str, str]:
    table = values.known(item, ("name", "text"), "key")
    if len(table) < 2:
        raise InputError(f"{what} is a path, or a table with a name and a text.")
    return values.path(table["name"], f"{what}'s name"), values.text(table["text"], "text")


def typed_options(sources: Sequence[Source]) -> dict[str, list[str]]:
    """The options that give these typed sources again."""
    texts = {
        option: [source.text for source in sources if source.kind == kind] for option, kind in TYPED.items()
    }
    return {option: listed for option, listed in texts.items() if listed}


def _plugin(item: Any, encoding: str | None) -> Source:
    """From a path, or from a table that holds the file's name and text."""
    if isinstance(item, Mapping):
        return plugin_source(*_name_and_text(item, "A plug-in"))
    path = values.path(item, "plugin")
    if encoding is None and os.path.isfile(path):
        declared = _DECLARED_ENCODING.match(read_bytes(path, MAX_PLUGIN_BYTES)[:1000])
        encoding = declared[1].decode() if declared else None
    return plugin_source(Path(path).name, read_text(path, encoding, MAX_PLUGIN_BYTES))
