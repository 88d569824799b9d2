"""From what `orch portfolio` is given to a market."""

from collections.abc import Sequence

from orchestrator.applications.portfolio.market import Market
from orchestrator.applications.portfolio.moments import market_from_moments
from orchestrator.applications.portfolio.or_library import is_or_library, market_from_or_library
from orchestrator.applications.portfolio.prices import market_from_prices
from orchestrator.files.sheets import File
from solvers.errors import InputError
from solvers.problems.portfolio import EXAMPLES


def read_market(
    histories: Sequence[File],
    notes: list[str],
    *,
    returns: bool = False,
    cov: File | None = None,
    mean: File | None = None,
    example: str | None = None,
) -> Market:
    """What the user should know about how the files were read is added to `notes`."""
    if [bool(histories), cov is not None, example is not None].count(True) != 1:
        raise InputError("Give one of these: files of prices, --cov FILE, or --example idx7.")
    if mean is not None and cov is None:
        raise InputError("--mean goes with --cov. Prices and examples bring their own means.")
    if returns and not histories:
        raise InputError("--returns goes with files of returns.")
    if example:
        return Market.of_example(EXAMPLES[example], notes)
    if cov and cov.meanings.given:
        raise InputError("--column goes with files of prices or returns.")
    only = cov or histories[0]
    if not (mean or histories[1:] or returns or only.meanings.given) and is_or_library(only):
        return market_from_or_library(only.sheet(), notes)
    return market_from_moments(cov, mean, notes) if cov else market_from_prices(histories, notes, returns)
