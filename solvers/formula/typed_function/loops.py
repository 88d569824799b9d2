"""The kernel of a typed function: one loop for each closed sum, which gives its value and its gradient.

If f is linear in a sum, the loop adds to g at once. Otherwise it fills a work vector, whose weight follows at
the end by the chain rule. The loops have the shape of those in `problems.templates`, so they vectorise and
add in an order that is the same on any CPU. That order fixes stored results' bits, so it must not change.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce

from solvers.formula.algebra import ONE, Node, add, multiply
from solvers.formula.typed_function import graph
from solvers.formula.typed_function.calculus import derivative, times
from solvers.formula.typed_function.graph import INDICES, Entry, Linear, N, Sum, extreme, outermost
from solvers.formula.typed_function.lines import MAX_LINES, Lines
from solvers.notation.spans import Span

WORK_MARGIN = 8
"""Each work vector has n + WORK_MARGIN entries."""

_MAX_DEPTH = 300
_CHEAP_DEPTH = 6
_REACH = 4  # for how many terms a derivative is handed on before it is stored


@dataclass(frozen=True)
class Source:
    text: str
    work_vectors: int


@dataclass(frozen=True)
class _Vector:
    """g, or a part of the work vector."""

    base: str
    offset: str = ""

    def __getitem__(self, position: str) -> str:
        return f"{self.base}[{self.offset}{position}]"


_G = _Vector("g")


@dataclass
class _Track:
    """Entries such as x(i), x(i+1) and x(i+2): later terms' first entry is an earlier term's second or third.

    Their derivatives are handed on in variables and stored once, since a loop that adds to what it has just
    stored does not vectorise. `held[k][age]` is that by the entry k terms ahead, from `age + 1` terms ago.
    """

    entries: dict[int, Entry]
    held: dict[int, list[str]] = field(default_factory=dict)

    @property
    def position(self) -> Linear:
        return self.entries[0].position

    def due(self, wait: int) -> list[str]:
        """What belongs to the first entry of the term `wait` terms from now."""
        return [names[ahead - 1 - wait] for ahead, names in self.held.items() if ahead > wait]


@dataclass(frozen=True)
class _Running:
    """An inner sum such as x(1) + ... + x(i). All its values come from one pass, and so does its gradient."""

    node: Sum
    fixed: Linear
    """The bound that does not move."""
    furthest: Linear
    step: int
    may_cross: bool
    """Whether the moving bound can fall more than one short of the fixed one."""
    values: _Vector
    weights: _Vector
    """Both are indexed by 1 + the number of terms."""

    def place(self, end: Linear) -> Linear:
        return (end - self.fixed) * self.step + 2


def write(f: Node, typed: Span) -> Source:
    return _Writer(f, typed).source()


class _Writer:
    def __init__(self, f: Node, typed: Span) -> None:
        self._f = f
        self._out = Lines(typed)
        self._indices, self._inputs = self._out.dependence.indices, self._out.dependence.inputs
        self._work_vectors = self._effort = 0
        self._written: set[_Vector] = set()
        self._running: dict[str, _Running] = {}
        self._closed: dict[str, list[Entry | Sum]] = {}
        self._lanes: dict[str, str] = {}
        """The partial sums of the present loop's derivatives by its closed inputs."""

    def source(self) -> Source:
        out, f = self._out, self._f
        sums = self._in_order(f, {})
        weights = {key: [self._slope(f, part)] for key, part in self._inputs(f).items()}
        inside = {part.key for each in sums for part in self._closed_in(each.term)}
        linear = {
            key: weight for key, [weight] in weights.items() if key not in inside and not self._inputs(weight)
        }
        g_is_free = not any(each.key in linear and self._moving(each) for each in sums)
        slopes: dict[str, dict[str, Node]] = {}
        gradients: dict[str, Node] = {}
        for each in sorted(sums, key=lambda each: bool(self._inputs(each))):
            target = None
            if each.key in linear:
                target = _G
            elif again := self._cheap_gradient(each):
                gradients[each.key] = again
            elif self._moving(each):
                target = _G if g_is_free and _G not in self._written else self._new_vector("w")
                gradients[each.key] = Node(target["i"])
            slopes[each.key] = self._sum(each, linear.get(each.key, ONE), target)
        value = out.value(f)
        for each in reversed(sums):
            for key, slope in slopes[each.key].items():
                share = slope if each.key in linear else times(reduce(add, weights[each.key]), slope)
                weights.setdefault(key, []).append(share)
        if gradients:
            weighted = [times(Node(out.value(reduce(add, weights[key]))), v) for key, v in gradients.items()]
            with out.block("for i in range(1, n + 1):", INDICES[0], "i"):
                out.add(f"g[i] {'=' if g_is_free else '+='} {out.value(reduce(add, weighted))}")
        else:
            self._prepare(_G, None)
        nodes = (f, *(each.term for each in sums))
        for key, part in {part.key: part for node in nodes for part in self._closed_in(node)}.items():
            if isinstance(part, Entry):
                out.add(f"g[{out.whole(part.position)}] += {out.value(reduce(add, weights[key]))}")
        head = [f"def typed({'work, ' * bool(self._work_vectors)}point, gradient):"]
        head.append(" x, g, n = entries(point), entries(gradient), point.size")
        # For f alone, g discards what is stored in it, and so must w.
        head += [" kept = entries(work)", " w = g if gradient is None else kept"] * bool(self._work_vectors)
        return Source("\n".join([*head, *out.lines, f" return {value}"]), self._work_vectors)

    def _moving(self, node: Sum) -> list[Entry | Sum]:
        return [part for part in self._inputs(node.term).values() if self._indices(part)]

    def _cheap_gradient(self, node: Sum) -> Node | None:
        """Its entry i, if working that out at the end costs less than keeping it."""
        match self._moving(node), node.first, node.last:
            case [Entry() as only], graph.ONE, graph.N if only.position == Linear.of({INDICES[0]: 1}):
                slope = self._slope(node.term, only)
                if slope.depth <= _CHEAP_DEPTH and _is_cheap(slope):
                    return slope
        return None

    def _closed_in(self, node: Node) -> list[Entry | Sum]:
        """The entries and sums in it that depend on no index, but for those inside such a sum."""
        if node.key not in self._closed:
            found: dict[str, Entry | Sum] = {}
            for part in outermost(node, set()):
                inner = self._closed_in(part.term) if isinstance(part, Sum) else []
                found |= {each.key: each for each in (inner if self._indices(part) else [part])}
            self._closed[node.key] = list(found.values())
        return self._closed[node.key]

    def _in_order(self, node: Node, found: dict[str, Sum]) -> list[Sum]:
        """The closed sums, each after those inside it."""
        for part in self._closed_in(node):
            if isinstance(part, Sum) and part.key not in found:
                self._in_order(part.term, found)
                found[part.key] = part
        return list(found.values())

    def _slope(self, node: Node, by: Node) -> Node:
        slope, effort = derivative(node, by, self._out.dependence)
        self._effort += effort
        if self._effort > 4 * MAX_LINES or slope.depth > _MAX_DEPTH:
            raise self._out.too_long()
        return slope

    def _new_vector(self, base: str) -> _Vector:
        self._work_vectors += 1
        return _Vector(base, f"{self._work_vectors - 1}*(n + {WORK_MARGIN}) + ")

    def _sum(self, node: Sum, weight: Node, target: _Vector | None) -> dict[str, Node]:
        """Adds weight times its gradient to `target`, but returns the derivatives by its closed inputs."""
        out, index = self._out, node.index
        moving, target = (self._moving(node), target) if target else ([], _G)
        tracks = list(_tracks([part for part in moving if isinstance(part, Entry)], index))
        inner = [part for part in moving if isinstance(part, Sum)]
        assigns = bool(moving) and self._prepare(target, None if inner else _covered(tracks, node))
        closed = [part for part in self._closed_in(node.term) if self._inputs(part)]
        self._lanes = {part.key: out.let("partial_sums()") for part in closed}
        self._running = {part.key: run for part in inner if (run := self._start_running(part, node))}
        for track in tracks:
            track.held = {ahead: [out.let("0.0") for _ in range(ahead)] for ahead in track.entries}
        total, counter, stop = out.let("partial_sums()"), out.name(), out.let(out.whole(node.last + 1))
        with (
            out.block(f"for begin in range({out.whole(node.first)}, {stop}, BLOCK):"),
            out.block(f"for lane in range(min(BLOCK, {stop} - begin)):", index, counter),
        ):
            out.add(f"{counter} = begin + lane")
            for run in self._running.values():
                out.keep(run.node, out.let(run.values[self._place(run)]))
            value = out.value(node.term)
            slopes = self._slopes(node.term, weight)
            for track in tracks:
                self._hand_on(track, slopes, target, "=" if assigns else "+=")
            rest = [
                part
                for part in self._inputs(node.term).values()
                if isinstance(part, Sum) or part.key in self._lanes
            ]
            self._spread(rest, slopes, target, "lane", self._running)
            out.add(f"{total}[lane] += {value}")
        for track in tracks:
            for wait in range(max(track.entries)):
                position = out.whole(track.position.at(index, node.last + 1 + wait))
                out.add(f"{target[position]} += {' + '.join(track.due(wait))}")
        for run in self._running.values():
            self._end_running(run, target)
        out.keep(node, out.let(f"fold({total})"))
        return {key: Node(out.let(f"fold({lanes})")) for key, lanes in self._lanes.items()}

    def _prepare(self, target: _Vector, covered: tuple[Linear, Linear] | None) -> bool:
        """Clear a vector for its first loop, but not what that will cover. Returns whether it assigns."""
        if target in self._written:
            return False
        self._written.add(target)
        gaps = [(graph.ONE, covered[0] - 1), (covered[1] + 1, N)] if covered else [(graph.ONE, N)]
        for first, last in gaps:
            if last - first != graph.ONE * -1:
                ends = (target.offset + self._out.whole(end) for end in (first, last))
                self._out.add(f"clear({target.base}, {', '.join(ends)})")
        return covered is not None

    def _slopes(self, term: Node, weight: Node) -> dict[str, str]:
        inputs = self._inputs(term).items()
        return {key: self._out.value(multiply(weight, self._slope(term, part))) for key, part in inputs}

    def _hand_on(self, track: _Track, slopes: dict[str, str], target: _Vector, sign: str) -> None:
        shares = [*track.due(0), slopes[track.entries[0].key]]
        self._out.add(f"{target[self._out.whole(track.position)]} {sign} {' + '.join(shares)}")
        for ahead, names in track.held.items():
            if names:
                self._out.add(
                    f"{', '.join(names)} = {', '.join([slopes[track.entries[ahead].key], *names[:-1]])}"
                )

    def _spread(
        self,
        parts: list[Entry | Sum],
        slopes: dict[str, str],
        target: _Vector,
        lane: str,
        running: dict[str, _Running],
    ) -> None:
        """Add each part's derivative where it belongs."""
        out = self._out
        for part in parts:
            slope = slopes[part.key]
            if part.key in self._lanes:
                out.add(f"{self._lanes[part.key]}[{lane}] += {slope}")
            elif isinstance(part, Entry):
                out.add(f"{target[out.whole(part.position)]} += {slope}")
            elif run := running.get(part.key):
                out.add(f"{run.weights[self._place(run)]} += {slope}")
            else:
                with out.loop(part.index, part.first, part.last):
                    self._spread_term(part.term, slope, target, lane)

    def _spread_term(self, term: Node, weight: str, target: _Vector, lane: str) -> None:
        # With a weight of 0 the sum may be in a branch which is not taken, and undefined.
        with self._out.block(f"if {weight} != 0:"):
            self._spread(
                list(self._inputs(term).values()), self._slopes(term, Node(weight)), target, lane, {}
            )

    def _start_running(self, node: Sum, outer: Sum) -> _Running | None:
        # An entry that moves with the index shows that there are at most n terms, which a work vector holds.
        parts = self._inputs(node.term).values()
        moves = any(isinstance(part, Entry) and part.position[node.index] for part in parts)
        if (
            not moves
            or self._indices(node.term) != {node.index}
            or (node.first.indices and node.last.indices)
        ):
            return None
        fixed, end, step = (node.first, node.last, 1) if node.last.indices else (node.last, node.first, -1)
        fewest = extreme(node.last - node.first + 1, (outer,), -1)
        may_cross = fewest["n"] < 0 or fewest["n"] + fewest[""] < 0
        vectors = map(self._new_vector, ("kept", "w"))
        run = _Running(node, fixed, extreme(end, (outer,), step), step, may_cross, *vectors)
        out = self._out
        self._prepare(run.weights, None)
        out.add(f"{run.weights['n + 1']} = {run.values['1']} = 0.0")
        total = out.let("0.0")
        with out.loop(node.index, fixed, run.furthest, step):
            out.add(f"{total} += {out.value(node.term)}")
            out.add(f"{run.values[out.whole(run.place(Linear.of({node.index: 1})))]} = {total}")
        return run

    def _place(self, run: _Running) -> str:
        place = self._out.whole(run.place(run.node.last if run.step > 0 else run.node.first))
        return f"max({place}, 1)" if run.may_cross else place

    def _end_running(self, run: _Running, target: _Vector) -> None:
        out, weight = self._out, self._out.let("0.0")
        with out.loop(run.node.index, run.furthest, run.fixed, -run.step):
            out.add(f"{weight} += {run.weights[out.whole(run.place(Linear.of({run.node.index: 1})))]}")
            self._spread_term(run.node.term, weight, target, "0")


def _is_cheap(node: Node) -> bool:
    return not node.operands or (node.op in ("+", "*", "negate") and all(map(_is_cheap, node.operands)))


def _tracks(entries: list[Entry], index: str) -> Iterator[_Track]:
    waiting = sorted(entries, key=lambda each: each.position[""] / each.position[index])
    while waiting:
        first = waiting[0].position
        aheads = {first.at(index, Linear.of({index: 1, "": ahead})): ahead for ahead in range(_REACH + 1)}
        yield _Track({aheads[each.position]: each for each in waiting if each.position in aheads})
        waiting = [each for each in waiting if each.position not in aheads]


def _covered(tracks: list[_Track], node: Sum) -> tuple[Linear, Linear] | None:
    """The range of positions that the loop stores to, if it stores to each of them once."""
    positions = sorted((track.position for track in tracks), key=lambda position: position[""])
    is_gapless = positions == [positions[0] + k for k in range(len(positions))]
    if not is_gapless or abs(positions[0][node.index]) != len(positions):
        return None
    return extreme(positions[0], (node,), -1), extreme(positions[-1], (node,), 1)
