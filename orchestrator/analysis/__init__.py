"""Profiles, tables and statistics of stored results. docs/analysis.md defines them.

Rows with the columns of the view `results` go through three stages:

1. `selection` reads and filters them, and `identity` names each row's curve and instance.
2. `costs` judges them; `profiles`, `summary` and `comparison` compute, from DataFrames to DataFrames.
3. `charts` and `tables` describe what to show; `figures`, `pgfplots`, `formats` and `report` render it.
"""
