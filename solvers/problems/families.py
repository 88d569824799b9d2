"""Which problems are near copies of one function, so that a statistic can count them as one.

The families are model-labelled, from the problems' names and descriptions.
"""

import re
from functools import cache

# A family's name, and a pattern for its members among ours and CUTEst's.
_FAMILIES = {
    "ackley": r"ackley(-pi)?",
    "arglin": r"arglin[abc]",
    "beale": r"(ext-|mod)?beale",
    "broyden-banded": r"broyden-banded|broydnbdls|s*brybnd",
    "broyden-tridiagonal": r"broyden-tridiagonal(-interior)?|broydn3dls",
    "chnrosnb": r"chnrosnb|chnrsnbm|errinros|errinrsm",
    "chwirut": r"chwirut\dls",
    "cliff": r"(ext-)?cliff",
    "cosine": r"s*cosine",
    "curly": r"s?curly\d0",
    "danwood": r"dani?woodls",
    "denschna": r"(ext-)?denschna",
    "denschnb": r"(ext-)?denschnb",
    "denschnc": r"(ext-)?denschnc",
    "denschnf": r"(ext-)?denschnf",
    "diamond": r"diamon\ddls|dmn\d+ls",
    "dixmaan": r"dixmaan[a-p]1?",
    "eigen": r"eigen[abc]ls",
    "explin": r"explin[12]",
    "fletcbv": r"fletbv3m|fletcbv\d|fletchbv",
    "fminsurf": r"fminsurf|fminsrf2",
    "freudenstein-roth": r"ext-freudenstein-roth|freuroth",
    "gauss": r"gauss\dls",
    "hairy": r"(log)?hairy",
    "hatfldfl": r"hatfldfls?",
    "heart": r"heart\dls",
    "helix": r"helix|helical-valley",
    "hilbert": r"hilbert[ab]",
    "humps": r"(gen)?humps",
    "hydcar": r"hydc20ls|hydcar6ls",
    "indef": r"indefm?",
    "kowalik-osborne": r"kowosb|mgh09ls",
    "lanczos": r"lanczos\dls",
    "lsc": r"lsc\dls",
    "maratos": r"ext-maratos|maratosb",
    "methanol": r"methan[bl]8ls",
    "meyer": r"meyer3|mgh10s?ls",
    "misra": r"misra1[a-d]ls",
    "msqrt": r"msqrt[ab]ls|nonmsqrt",
    "ncb20": r"ncb20b?",
    "noncvx": r"noncvxu[2n]",
    "osborne-1": r"osbornea|mgh17s?ls",
    "palmer": r"palmer\d[cd]",
    "penalty-1": r"penalty-?1",
    "powell-singular": r"ext-powell|powellsg",
    "psc1": r"ext-psc1|sincos",
    "quartc": r"quartc(-cute)?|dqrtic",
    "rosenbrock": r"s?rosenbr|rosenbrtu|ext-rosenbrock",
    "rosenbrock-chained": r"gen-rosenbrock|genrose|extrosnb",
    "sinquad": r"sinquad2?",
    "sisser": r"sisser2?",
    "spin": r"spin2?ls",
    "staircase": r"staircase-[12]",
    "vesuvio": r"vesuvi(a|o|ou)ls",
    "white-holst": r"ext-white-holst|leon",
    "wood": r"ext-wood|colville|woods|chainwoo",
    "yatp": r"yatp\dc?ls",
}


@cache
def family_of(name: str) -> str:
    """A problem that has no near copy is its own family, with CUTEst's problem of the same name."""
    bare = name.lower().removeprefix("cutest/")
    return next((family for family, members in _FAMILIES.items() if re.fullmatch(members, bare)), bare)
