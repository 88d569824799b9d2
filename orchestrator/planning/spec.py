"""What an experiment asks for. Flags, experiment files and Python arguments all become a Spec."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from db.records import Experiment, Source
from orchestrator import values
from solvers.engine.stopping import Stopping
from solvers.errors import InputError
from workers.solve import stopping_by
from workers.sources import LOADING, loaded, loaded_contents

DEFAULT_METHODS = "htt,prp-hrm,awhcg,dp,hfp,fr,prp+,hz"
MAX_REPEAT = 1000

OPTIONS = (
    "name", "suite", "problems", "exclude", "dims", "start", "methods", "line_search",
    "gtol", "stop", "max_iter", "max_evals", "ftol", "time_limit", "repeat", "trace",
)  # fmt: skip


@dataclass(frozen=True)
class MethodChoice:
    name: str
    line_searches: tuple[str, ...] = ()
    """If empty: the experiment's, or else the method's own."""

    def as_option(self) -> Any:
        return _table(self.name, line_search=self.line_searches)


@dataclass(frozen=True)
class ProblemChoice:
    """A problem, with whatever it does not take from the experiment."""

    name: str
    dims: tuple[int, ...] = ()
    starts: tuple[str, ...] = ()
    methods: tuple[MethodChoice, ...] = ()

    def as_option(self) -> Any:
        methods = [method.as_option() for method in self.methods]
        return _table(self.name, dims=self.dims, start=self.starts, methods=methods)


@dataclass(frozen=True)
class Spec:
    name: str | None
    suites: tuple[str, ...]
    problems: tuple[ProblemChoice, ...]
    exclude: tuple[str, ...]
    dims: tuple[int, ...]
    starts: tuple[str, ...]
    methods: tuple[MethodChoice, ...]
    line_searches: tuple[str, ...]
    stopping: Stopping
    repeat: int
    trace: bool
    sources: tuple[Source, ...]
    open_terms: frozenset[str] = field(default=frozenset(), compare=False)
    """Which of `stop` and `max_iter` were left out, so that a problem's own may hold."""

    @classmethod
    def from_options(cls, options: Mapping[str, Any], sources: Iterable[Source] = ()) -> "Spec":
        """Options that are missing or None take their defaults, which include what the sources define."""
        sources = tuple({source.digest: source for source in sources}.values())
        given = values.known(options, OPTIONS, "option")
        suites, problems = values.names(given.get("suite"), "suite"), read_problems(given.get("problems"))
        methods = read_methods(given.get("methods"))
        if not (methods and (suites or problems)):
            own_methods, own_suites, own_problems = _defined_by(sources)
            methods = methods or read_methods([*own_methods, DEFAULT_METHODS])
            if not (suites or problems):
                suites, problems = own_suites, read_problems(own_problems)
        repeat = values.whole(given.get("repeat", 1), "repeat", least=1)
        if repeat > MAX_REPEAT:
            raise InputError(f"repeat is at most {MAX_REPEAT}, not {repeat}.")
        return cls(
            name=values.text(given["name"], "name") if "name" in given else None,
            suites=suites,
            problems=problems,
            exclude=values.names(given.get("exclude"), "exclude"),
            dims=values.dims(given.get("dims")),
            starts=values.starts(given.get("start")),
            methods=methods,
            line_searches=values.names(given.get("line_search"), "line-search"),
            stopping=_read_stopping(given),
            repeat=repeat,
            trace=values.flag(given.get("trace", False), "trace"),
            sources=sources,
            open_terms=frozenset({"stop", "max_iter"} - {"stop" if key == "gtol" else key for key in given}),
        )

    @classmethod
    def stored(cls, experiment: Experiment, sources: Iterable[Source]) -> "Spec":
        """What a stored experiment asked for."""
        if experiment.imported:
            raise InputError(f"'{experiment.name}' was imported, so its methods cannot be run here.")
        return cls.from_options({key: experiment.spec.get(key) for key in OPTIONS}, sources)

    def under(self, terms: Mapping[str, Any]) -> "Spec":
        """With this `stop` and `max_iter`, where they are given."""
        stopping = replace(self.stopping, max_iter=terms.get("max_iter", self.stopping.max_iter))
        return replace(self, stopping=stopping_by(terms["stop"], stopping) if "stop" in terms else stopping)

    def as_options(self) -> dict[str, Any]:
        """Plain values that `from_options` reads back. This is what the database stores."""
        options = {
            "name": self.name,
            "suite": list(self.suites),
            "exclude": list(self.exclude),
            "dims": list(self.dims),
            "start": list(self.starts),
            "line_search": list(self.line_searches),
            **({"stop": self.stopping.rule.label} if self.stopping.rule else {"gtol": self.stopping.gtol}),
            **{key: getattr(self.stopping, key) for key in ("max_iter", "max_evals", "ftol", "time_limit")},
            "repeat": self.repeat,
            "trace": self.trace,
            "methods": [method.as_option() for method in self.methods],
            "problems": [problem.as_option() for problem in self.problems],
        }
        return {key: value for key, value in options.items() if value is not None and value != []}


def _read_stopping(given: Mapping[str, Any]) -> Stopping:
    if "stop" in given and "gtol" in given:
        raise InputError("Give gtol or stop, not both: --gtol E is short for --stop 'norm(g) <= E'.")
    limits: dict[str, Any] = {
        key: values.number(given[key], key) for key in ("gtol", "ftol", "time_limit") if key in given
    }
    for key, least in (("max_iter", 0), ("max_evals", 1)):
        if key in given:
            limits[key] = values.whole(given[key], key.replace("_", "-"), least)
    stopping = Stopping(**limits)
    return stopping_by(values.text(given["stop"], "stop"), stopping) if "stop" in given else stopping


def _defined_by(sources: tuple[Source, ...]) -> tuple[list[str], tuple[str, ...], list[str]]:
    """The sources' methods, their suites, and those of their problems that are in none of these."""
    if not sources:
        return [], (), []
    from solvers.problems import SUITES
    from solvers.problems.images import LEVELS

    with LOADING, loaded(sources):
        own = loaded_contents()
        in_suites = {
            entry.problem.partition("(")[0] for name in own.suites for entry in SUITES.get(name).entries
        }
    images = {
        source.name: f"{source.name}(noise={list(LEVELS)})" for source in sources if source.kind == "image"
    }
    loose = [images.get(name, name) for name in own.problems if name not in in_suites]
    return list(own.methods), tuple(own.suites), loose


def read_methods(value: Any) -> tuple[MethodChoice, ...]:
    return tuple(
        MethodChoice(name, values.names(table.get("line_search"), "line_search"))
        for name, table in _tables(value, "methods", ("line_search",))
    )


def read_problems(value: Any) -> tuple[ProblemChoice, ...]:
    return tuple(
        ProblemChoice(
            name,
            values.dims(table.get("dims")),
            values.starts(table.get("start")),
            read_methods(table.get("methods")),
        )
        for name, table in _tables(value, "problems", ("dims", "start", "methods"))
    )


def _tables(value: Any, option: str, keys: tuple[str, ...]) -> Iterable[tuple[str, dict[str, Any]]]:
    """Each item is a name, or a table with a name and settings of its own."""
    for item in values.several(value):
        typed = item if isinstance(item, Mapping) else {"name": item}
        table = values.known(typed, ("name", *keys), f"key in {option}")
        if "name" not in table:
            raise InputError(f"Each table in {option} needs a name.")
        yield from ((name, table) for name in values.names(table["name"], option))


def _table(name: str, **settings: Iterable[Any]) -> Any:
    given = {key: list(value) for key, value in settings.items() if value}
    return {"name": name, **given} if given else name
