"""The minimum-variance portfolio. docs/portfolio.md describes it.

`inputs` reads files into a `Market`, through `prices`, `moments` or `or_library`. `least_variance` runs
methods on it, and `allocation_bars` draws the result.
"""
