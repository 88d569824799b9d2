"""Which problems are near copies of one function, so that a statistic can count them as one."""

import re

# A family's name, and a pattern for its members among ours and CUTEst's.
_FAMILIES = {
    "dixmaan": r"dixmaan.*",
}


def family_of(name: str) -> str:
    """A problem that has no near copy is its own family, with CUTEst's problem of the same name."""
    bare = name.lower().removeprefix("cutest/")
    return next((family for family, members in _FAMILIES.items() if re.fullmatch(members, bare)), bare)
