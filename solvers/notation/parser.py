"""From text to a tree, by precedence climbing. Where Python has the same notation, it binds as in Python."""

from collections.abc import Container
from dataclasses import dataclass

from solvers.errors import InputError
from solvers.notation.spans import BRACKETS, Span
from solvers.notation.tokens import TRANSPOSE, Token, tokens

MAX_NESTING = 320

CHOICE, OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM = range(10)
DOT = "\N{MIDDLE DOT}"
LEVELS = {
    "if": CHOICE, "or": OR, "and": AND, "+": SUM, "-": SUM, "^": POWER,
    **dict.fromkeys(("<", "<=", ">", ">=", "==", "!="), COMPARISON),
    **dict.fromkeys(("*", "/", "%", "@", DOT, "mod"), PRODUCT),
}  # fmt: skip
"""How tightly each sign binds the operands on its two sides."""

_OPENERS = {"number", "name", "+", "-", "not", "|", "<", *BRACKETS}
_UNEXPECTED = {
    "end": "Something is missing here.",
    ",": "A comma has no meaning here. Write decimals as 0.5, and an inner product as <g,y>.",
    "=": "A comparison for equality is ==.",
    "|": "Cannot read this bar. Write * between two norms, and `or` between conditions.",
}


@dataclass(frozen=True, eq=False)
class Tree:
    """`op` is a sign between two parts, or one of these:

    `number` (its value), `name`, `call` (its name; the arguments), `=` (a named argument; its value, or the
    parts of its range), `negate`, `plus`, `not`, `bars`, `if` (test, then, otherwise), `and`, `or`,
    and `compare` (a chain; its signs). An inner product is `@`, and double bars are a call of `norm`.
    """

    op: str
    parts: tuple["Tree", ...]
    span: Span
    name: str = ""
    value: float = 0.0
    signs: tuple[str, ...] = ()


def parse(span: Span, names: Container[str] = ()) -> Tree:
    """`names` are those that have a meaning, which decides how `^T` and `PRP+` are read."""
    parser = _Parser(span, names)
    try:
        tree = parser.expression(CHOICE)
    except RecursionError:
        raise parser.too_deep() from None
    parser.expect("end")
    return tree


class _Parser:
    def __init__(self, span: Span, names: Container[str]) -> None:
        self._span, self._names = span, names
        self._tokens = list(tokens(span, names))
        self._at = self._depth = 0

    def expression(self, level: int) -> Tree:
        """As much as holds together by signs of this level or tighter."""
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self.too_deep()
        first = self._peek()
        tree = self._suffixed(first, self._operand())
        while LEVELS.get(sign := self._sign(), -1) >= level:
            if sign == "if":
                self._take()
                test = self.expression(OR)
                self.expect("else", "Write a choice as `a if condition else b`.")
                tree = self._tree(first, "if", test, tree, self.expression(CHOICE))
            elif LEVELS[sign] <= COMPARISON:
                tree = self._chain(first, tree, LEVELS[sign])
            else:
                self._take()
                right = self.expression(SIGN if sign == "^" else LEVELS[sign] + 1)
                self._check_mod(tree, sign, right)
                tree = self._tree(first, sign, tree, right)
        self._depth -= 1
        return tree

    def expect(self, kind: str, cause: str = "") -> None:
        if self._peek().kind != kind:
            raise self._unexpected(cause)
        self._take()

    def too_deep(self) -> InputError:
        return self._span.error(
            "This is past the limit of operations inside one another.", self._peek().begin
        )

    def _chain(self, first: Token, tree: Tree, level: int) -> Tree:
        parts, signs = [tree], []
        while LEVELS.get(self._sign()) == level:
            signs.append(self._take().kind)
            parts.append(self.expression(level + 1))
        op = "compare" if level == COMPARISON else signs[0]
        return Tree(op, tuple(parts), self._since(first), signs=tuple(signs))

    def _operand(self) -> Tree:
        if self._peek().kind not in _OPENERS:
            raise self._unexpected("A number, a name or a bracket is missing here.")
        first = self._take()
        if first.kind == "number":
            return Tree("number", (), self._since(first), value=first.value)
        if first.kind == "name":
            name = first.name + (self._take().kind if self._ends_in_plus(first) else "")
            return Tree("name", (), self._since(first), name)
        if first.kind in BRACKETS:
            tree = self.expression(CHOICE)
            self._close(first)
            return tree
        if first.kind == "|":
            return self._bars(first)
        if first.kind == "<":
            return self._angles(first)
        op, level = {"+": ("plus", SIGN), "-": ("negate", SIGN), "not": ("not", NOT)}[first.kind]
        return self._tree(first, op, self.expression(level))

    def _ends_in_plus(self, name: Token) -> bool:
        """Whether the + is part of the name, as in `max(PRP+, FR)`, because no term follows it."""
        plus, after = self._peek(), self._peek(1)
        if plus.kind != "+" or plus.begin != name.end or f"{name.name}+" not in self._names:
            return False
        compared = after.kind == "<" and self._peek(2).begin > after.end
        return after.kind not in _OPENERS or compared or (after.kind == "(" and self._peek(3).kind == "=")

    def _suffixed(self, first: Token, tree: Tree) -> Tree:
        """With its arguments, or as the left side of `g'*y`, `g^T y` or `g.y`. These bind tightest."""
        tree = self._called(first, tree)
        if self._peek().kind not in (TRANSPOSE, "."):
            return tree
        mark = self._take()
        if mark.kind == TRANSPOSE and self._peek().kind in ("*", "@", DOT):
            self._take()
        start = self._peek()
        if start.kind not in ("name", *BRACKETS):
            raise self._span.error("A vector must follow, as in g'*y, g^T y or g'*(2*y).", mark.begin)
        product = self._tree(first, "@", tree, self._called(start, self._operand()))
        if self._peek().kind == "^":
            left, right = self._span.text[first.begin : start.begin], self._since(start).text
            self._take()
            exponent = self.expression(SIGN).span.text
            raise product.span.ambiguity(f"({product.span.text})^{exponent}", f"{left}({right}^{exponent})")
        return product

    def _called(self, first: Token, tree: Tree) -> Tree:
        while self._peek().kind in BRACKETS:
            if tree.op != "name":
                raise self._span.error(
                    "A * is missing between this and the bracket that follows.", first.begin
                )
            opener, arguments = self._take(), []
            while self._peek().kind not in (BRACKETS[opener.kind], "end"):
                arguments.append(self._named() if self._peek(1).kind == "=" else self.expression(CHOICE))
                if self._peek().kind != ",":
                    break
                self._take()
            self._close(opener)
            tree = Tree("call", tuple(arguments), self._since(first), tree.name)
        return tree

    def _named(self) -> Tree:
        first = self._peek()
        self.expect("name")
        parts: list[Tree] = []
        while self._peek().kind == (":" if parts else "="):
            self._take()
            parts.append(self.expression(CHOICE))
        return Tree("=", tuple(parts), self._since(first), first.name)

    def _bars(self, first: Token) -> Tree:
        """A bar opens where an operand is due and closes elsewhere, so `||a| - |b||` needs no guess."""
        inside = self.expression(CHOICE)
        if self._peek().kind == "end":
            raise self._span.error("This bar is never closed.", first.begin)
        self.expect("|")
        if inside.op != "bars":
            return self._tree(first, "bars", inside)
        return Tree("call", (*inside.parts, *self._subscript()), self._since(first), "norm")

    def _subscript(self) -> list[Tree]:
        """Which norm, as in `||g||_2` and `||g||_{inf}`."""
        first = self._peek()
        if first.name == "inf" and first.begin == self._peek(-1).end:
            return [self._operand()]
        if not first.name.startswith("_"):
            return []
        order = self._take().name[1:]
        if order in ("1", "2"):
            return [Tree("number", (), self._since(first), value=float(order))]
        return [Tree("name", (), self._since(first), order) if order else self._operand()]

    def _angles(self, first: Token) -> Tree:
        left = self.expression(SUM)
        self.expect(",", "An inner product is written <g,y>.")
        right = self.expression(SUM)
        if self._peek().kind == ">=":
            product = f"<{left.span.text},{right.span.text}>"
            raise self._span.ambiguity(f"{product} == ...", f"{product} >= ...", self._peek().begin)
        self.expect(">", "An inner product is written <g,y>.")
        return self._tree(first, "@", left, right)

    def _check_mod(self, left: Tree, sign: str, right: Tree) -> None:
        """In print `k + 1 mod 2` takes the whole sum, and in code only the last term."""
        unbracketed = right.span.begin + len(right.span.text) == self._span.begin + self._peek(-1).end
        if LEVELS[sign] == SUM and right.op == "mod" and unbracketed:
            term, modulus = (part.span.text for part in right.parts)
            head = f"{left.span.text} {sign}"
            raise left.span.ambiguity(f"mod({head} {term}, {modulus})", f"{head} mod({term}, {modulus})")

    def _close(self, opener: Token) -> None:
        if self._peek().kind == "end":
            raise self._span.error("This bracket is never closed.", opener.begin)
        self.expect(BRACKETS[opener.kind])

    def _unexpected(self, cause: str) -> InputError:
        token = self._peek()
        if token.kind in BRACKETS.values():
            cause = cause or "This bracket closes nothing."
        cause = cause or _UNEXPECTED.get(token.kind, "Is an operator, such as * or @, missing or astray?")
        return self._span.error(cause, token.begin)

    def _sign(self) -> str:
        return "mod" if self._peek().name == "mod" else self._peek().kind

    def _peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self._at + ahead, len(self._tokens) - 1)]

    def _take(self) -> Token:
        self._at += 1
        return self._peek(-1)

    def _since(self, first: Token) -> Span:
        return self._span.part(first.begin, self._peek(-1).end)

    def _tree(self, first: Token, op: str, *parts: Tree) -> Tree:
        return Tree(op, parts, self._since(first))
