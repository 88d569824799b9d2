"""An audit's verdicts in words."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from orchestrator.analysis.head_to_head import FEWEST_FUNCTIONS
from orchestrator.studies.audit.conditions import AS_RUN, Condition
from orchestrator.studies.audit.findings import Finding
from orchestrator.wording import counted, listed

_OUTCOMES = {
    "holds": "it holds",
    "depends": "",
    "reversed": "it is reversed",
    "no difference": "the audit finds no difference",
}


def on_one(a: str, finding: Finding) -> str:
    b, verdict, figures = finding.rival.name, finding.decision.verdict, finding.figures
    side = {condition: found.with_failures.side for condition, found in figures.items()}
    if verdict == "depends":
        ahead = {-1: a, 0: "neither", 1: b}
        turns = [
            f"{ahead[who]} is {'clearly ' * (not who)}ahead {_phrases(where)}"
            for who in (-1, 1, 0)
            if (where := [c for c in _named(finding, finding.decision.decisive) if side[c] == who])
        ]
        text = (
            f"The claim that {a} beats {b} {_dependence(finding)}: {ahead[side[AS_RUN]]} is "
            f"{'clearly ' * (not side[AS_RUN])}ahead as run, but {', and '.join(turns)}"
        )
    elif verdict == "no difference":
        text = f"The audit finds no difference between {a} and {b}"
        if (families := figures[AS_RUN].with_failures.families) < FEWEST_FUNCTIONS:
            return f"{text}: one needs {FEWEST_FUNCTIONS} families to show, and they solve {families}."
        text += f" under {counted(len(side), 'condition')}"
        stray = {name: [c for c in side if side[c] == who] for name, who in ((a, -1), (b, 1))}
        if leads := [f"the lead of {name} {_phrases(where)}" for name, where in stray.items() if where]:
            text += f"; among so many comparisons, {' and '.join(leads)} may be chance"
    else:
        unclear = [condition for condition in side if not side[condition]]
        share = f"{len(side) - len(unclear)} of {len(side)}" if unclear else f"all {len(side)}"
        scope = "as run" if len(side) == 1 else f"under {share} conditions"
        stands, leader = ("holds", a) if verdict == "holds" else ("is reversed", b)
        text = f"The claim that {a} beats {b} {stands}: {leader} is ahead {scope}"
        if unclear:
            text += f"; {_phrases(unclear)} the lead is not clear, which may be chance"
        if resized := _named(finding, finding.decision.resized):
            text += f"; the size of the lead depends on {_factors(resized)}"
        mine, theirs = figures[AS_RUN].solved[:: 1 if leader == a else -1]
        if mine < theirs:
            text += f"; as run, though, {leader} solves fewer ({mine:,} against {theirs:,})"
    return text + _untested([finding]) + "."


def on_all(a: str, findings: Sequence[Finding]) -> str:
    if len(findings) == 1:
        return on_one(a, findings[0])
    groups = defaultdict(list)
    for finding in sorted(findings, key=lambda one: list(_OUTCOMES).index(one.decision.verdict)):
        outcome = _OUTCOMES[finding.decision.verdict] or f"it {_dependence(finding)}"
        groups[outcome].append(finding.rival.name)
    parts = [f"against {listed(rivals)} {outcome}" for outcome, rivals in groups.items()]
    return f"As for the claim that {a} beats its rivals: {'; '.join(parts)}{_untested(findings)}."


def _dependence(finding: Finding) -> str:
    never = all(found.with_failures.side >= 0 for found in finding.figures.values())
    factors = _factors(_named(finding, finding.decision.decisive))
    return "holds nowhere, and whether it is reversed " * never + f"depends on {factors}"


def _named(finding: Finding, names: Sequence[str]) -> list[Condition]:
    return [condition for condition in finding.figures if condition.name in names]


def _factors(conditions: Iterable[Condition]) -> str:
    return listed(condition.factor for condition in conditions)


def _phrases(conditions: Sequence[Condition]) -> str:
    searches = [condition.search for condition in conditions if condition.search]
    return listed(f"with {listed(searches)} for both" if one.search else one.phrase for one in conditions)


def _untested(findings: Sequence[Finding]) -> str:
    untested = [condition for finding in findings for condition in finding.untested]
    rivals = [finding.rival.name for finding in findings if finding.untested]
    against = f" against {listed(rivals)}" if 0 < len(rivals) < len(findings) else ""
    return f"; {_factors(untested)} could not be tested{against}" if untested else ""
