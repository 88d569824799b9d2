"""Rerunning a paper's experiment and setting the results beside the published ones. See docs/papers.md.

`five_papers` gives a `description` of each, `reproduction` turns one into a Spec, and `evidence` lines our
rows up with those of `published`. `agreement`, `claims`, `awhcg_tables`, `minimum_variance` and `notes` make
the `sections` that `folder` writes.
"""
