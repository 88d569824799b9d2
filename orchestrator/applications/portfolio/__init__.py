"""The minimum-variance portfolio. docs/portfolio.md describes it.

`prices` and `moments` read files into a `Market`, `solving` runs methods on it, and `chart` draws the result.
"""
