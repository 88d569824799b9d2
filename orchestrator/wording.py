"""Small pieces of sentences."""

from collections.abc import Iterable

CONVEX = "The function is convex, so methods differ in PSNR only by where they stopped."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(names: Iterable[object], most: int = 4) -> str:
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def listed(items: Iterable[str]) -> str:
    """As in `a, b and c`, without repeats."""
    *first, last = dict.fromkeys(items)
    return f"{', '.join(first)} and {last}" if first else last
