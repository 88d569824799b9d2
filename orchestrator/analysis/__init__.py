"""Profiles, tables and statistics of stored results. docs/analysis.md defines them.

Rows with the columns of the view `results` go through three stages:

1. `selection` reads and filters them, and `identity` names each row's curve and instance.
2. `costs` judges them by a `scoring`; `profiles`, `by_method` and `head_to_head` compute; `caveats` finds
   what else differed.
3. `plotting`, `by_problem`, `conclusion` and `report` describe what to show, for `rendering` to set.
"""
