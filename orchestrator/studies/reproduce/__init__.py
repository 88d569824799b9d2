"""Rerunning a paper's experiment and setting the results beside the published ones. See docs/papers.md.

`papers` describes the five papers, `experiment` turns one into a Spec, and `evidence` lines our rows up with
those of `published`. `comparison`, `sweeps` and `application` make the sections that `folder` writes.
"""
