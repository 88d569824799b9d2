"""Merging another database into ours: which of its experiments, and under what names."""

from collections.abc import Sequence

from db import experiments, merging
from db.database import Database
from db.errors import Empty
from db.location import Location
from db.records import Experiment
from orchestrator import suggestions, values
from orchestrator.wording import counted, some_of
from solvers.errors import InputError


def merge_from(
    other: str, names: Sequence[str], renames: Sequence[str], db: str | None
) -> tuple[list[merging.Merged], list[str]]:
    """What became of each experiment, and what the user should know."""
    theirs, ours = Location.parse(values.path(other, "OTHER")), Location.parse(db)
    if theirs == ours:
        raise InputError(f"{ours} cannot be merged into itself. Name the database to copy into with --db.")
    try:
        source = Database(theirs, untouched=True)
    except Empty:
        raise InputError(f"There are no experiments to merge at {theirs}.") from None
    with source:
        source.freeze()
        chosen = _chosen(source, names, renames)
        with Database(ours, create=True) as database:
            try:
                merged = merging.merge(database, source, chosen)
            except merging.NamesTaken as taken:
                kept = [
                    f"{one.name}={name}"
                    for name, one in chosen.items()
                    if name not in (one.name, *taken.names)
                ]
                pairs = kept + [f"{chosen[name].name}={name}-2" for name in taken.names]
                flags = [word for pair in pairs for word in ("--rename", pair)]
                raise InputError(
                    f"{taken} Nothing was merged. Name only the experiments to copy, or keep both:\n"
                    + suggestions.command("merge", other, *names, *flags, db=db)
                ) from None
        with_code = [
            one.name
            for one in merged
            if one.is_new
            and any(s.kind == "plugin" for s in experiments.sources_of(source, chosen[one.name].id))
        ]
    notes = [
        f"{one.name}: {counted(one.disagreeing, 'job')} ended otherwise there than here. "
        f"`{suggestions.command('verify', one.name, db=db)}` solves them again."
        for one in merged
        if one.disagreeing
    ]
    if with_code:
        notes.append(
            f"Plug-ins came with {some_of(with_code)}. They are Python code, which resume and verify run; "
            "`orch show NAME --format toml` prints them."
        )
    return merged, notes


def _chosen(source: Database, names: Sequence[str], renames: Sequence[str]) -> dict[str, Experiment]:
    found = {
        one.id: one for one in [experiments.find(source, name) for name in names] or experiments.every(source)
    }
    new_names = {}
    for pair in renames:
        old, sign, new = pair.rpartition("=")
        if not sign:
            raise InputError(f"--rename takes OLD=NEW, not '{pair}'.")
        one = experiments.find(source, old)
        if one.id not in found:
            raise InputError(f"Cannot rename '{one.name}': it is not among the experiments to copy.")
        new_names[one.id] = new
    chosen = {new_names.get(one.id, one.name): one for one in found.values()}
    if len({name.casefold() for name in chosen}) < len(found):
        raise InputError("--rename gives two experiments one name.")
    return chosen
