"""What methods and problems are called in figures and tables. Files of numbers keep the stored labels."""

import ast
from collections import defaultdict
from collections.abc import Iterable, Mapping

from db.records import Source
from solvers.errors import InputError
from solvers.naming.labels import format_number


def name_and_values(label: str) -> tuple[str, dict[str, str]]:
    """Of a stored label, such as `dp(mu=0.1)`."""
    name, _, arguments = label.removesuffix(")").partition("(")
    return name, dict(item.partition("=")[::2] for item in arguments.split(",") if item)


def spelled_out(labels: Iterable[str], kind: str, sources: Iterable[Source] = ()) -> dict[str, str]:
    """Labels of a sweep with the defaults that they hide: beside `dp(mu=0.1)`, `dp` is `dp(mu=0.2)`."""
    sweeps: dict[str, dict[str, dict[str, str]]] = defaultdict(dict)
    for label in labels:
        name, given = name_and_values(label)
        sweeps[name][label] = given
    names = {}
    for name, sweep in sweeps.items():
        keys = list(dict.fromkeys(key for given in sweep.values() for key in given))
        if any(len(given) < len(keys) for given in sweep.values()):
            defaults = {
                key: format_number(value) for key, value in _defaults(name, kind, keys, sources).items()
            }
            for label, given in sweep.items():
                values = dict.fromkeys(keys, "default") | defaults | given
                names[label] = f"{name}({','.join(f'{key}={values[key]}' for key in keys)})"
    return names


def read_label(text: str) -> tuple[str, str]:
    """`mine=MHS` as the method and its name. The first = outside brackets divides them."""
    depth = 0
    for place, character in enumerate(text):
        depth += (character in "([") - (character in ")]")
        if character == "=" and depth == 0 and text[:place].strip() and text[place + 1 :].strip():
            return text[:place].strip(), text[place + 1 :].strip()
    raise InputError(f"Cannot read the label '{text}': write METHOD=NAME, as in mine=MHS.")


def problem_titles(problems: Iterable[str]) -> dict[str, str]:
    """A problem that is not built in keeps its name."""
    from solvers.problems import PROBLEMS, get_problem

    return {
        name: get_problem(name).title if name.partition("(")[0] in PROBLEMS else name for name in problems
    }


def _defaults(name: str, kind: str, keys: list[str], sources: Iterable[Source]) -> Mapping[str, float]:
    from solvers.formula import Formula
    from solvers.formula.statements import read_number
    from solvers.linesearch import SEARCHES
    from solvers.methods import METHODS

    try:
        for source in sources:
            if source.kind == "formula" and kind == "method" and source.name.casefold() == name.casefold():
                formula = Formula.parse(source.text)
                own = {key: read_number(span) for key, span in formula.definition.parameters.items()}
                # What every method takes is off unless the formula sets it.
                return dict.fromkeys(keys, 0.0) | {"powell": formula.powell} | formula.options | own
            if source.kind == "plugin" and (declared := _declared(name, source.text)) is not None:
                return declared
        return (METHODS if kind == "method" else SEARCHES).get(name).defaults
    except (SyntaxError, ValueError):
        return {}


def _declared(name: str, text: str) -> dict[str, float] | None:
    """The plain numbers among the defaults of the function that a plug-in decorates with this name."""
    for function in (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FunctionDef)):
        for call in function.decorator_list:
            if isinstance(call, ast.Call) and call.args and getattr(call.args[0], "value", None) == name:
                given = zip(function.args.args[::-1], function.args.defaults[::-1], strict=False)
                values = ((key.arg, ast.unparse(value)) for key, value in given)
                return {key: float(value) for key, value in values if value.lstrip("-")[:1].isdigit()}
    return None
