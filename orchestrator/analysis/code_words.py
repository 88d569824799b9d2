"""Which words of a row's `code` belong to its method, and which to its problem.

solvers/revisions.py describes the words. A digest does not say what its source defines, and stored code is
never run here, so the source's text is read. A digest in doubt counts as the method's: that can keep equal
methods apart, but never pools two that differ.
"""

from collections.abc import Iterable, Mapping

from db.records import Source

Sources = Mapping[str, Source]
"""By digest."""


def solver_words(
    method: str, search: str | None, codes: Iterable[tuple[str, str]], sources: Sources
) -> frozenset[str]:
    """The words that a method's rows have on any problem. `codes` holds their problems and codes."""

    def own(problem: str, code: str) -> set[str]:
        others = {
            source.digest
            for source in _used(code, sources)
            if not (defines(source, method) or defines(source, search or method))
            and (source.kind != "plugin" or defines(source, problem))
        }
        return {word for word in code.split() if word not in others and not word.startswith("problem:")}

    words = [own(problem, code) for problem, code in codes]
    return frozenset(set.intersection(*words) if words else ())


def same_solver(one: frozenset[str], other: frozenset[str]) -> bool:
    """A package that only one of them names may be a problem's, so only two versions of it differ."""
    unshared = one ^ other
    packages = {word.partition("==")[0] for word in unshared if "==" in word}
    return len(packages) == len(unshared)


def problem_source(problem: str, code: str, sources: Sources) -> Source | None:
    """The typed function or plug-in that defines the problem, if one plainly does."""
    return next((s for s in _used(code, sources) if s.kind != "formula" and defines(s, problem)), None)


def _used(code: str, sources: Sources) -> list[Source]:
    return [sources[word] for word in code.split() if word in sources]


def defines(source: Source, label: str) -> bool:
    name = label.partition("(")[0].casefold()
    if source.kind != "plugin":
        return source.name.casefold() == name
    return any(quote + name + quote in source.text.casefold() for quote in "'\"")
