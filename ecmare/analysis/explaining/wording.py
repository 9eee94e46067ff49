"""A sentence on how a part of one pattern differs from what another has in its place."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import normalize

from ecmare.analysis.deciding import assertions
from ecmare.analysis.deciding.outlines import is_last_line_end, outline
from ecmare.analysis.explaining.causes import Cause
from ecmare.analysis.patterns import Analysed
from ecmare.core import form
from ecmare.core.form import TEXT_END, TEXT_START, Expr
from ecmare.core.traversal import walk
from ecmare.derivative.exploring.representatives import most_readable
from ecmare.support.display import quoted
from ecmare.syntax import tree
from ecmare.syntax.assertions import AssertionKind
from ecmare.unicode.charset import CODE_POINTS, DIGITS, NONE, CharSet

_WORD_ANCHORS: dict[str, AssertionKind] = {
    "the edge of a word": "word-edge",
    "any place but the edge of a word": "not-word-edge",
    "any place but the edge of a word, in a text that is not empty": "not-word-edge-in-text",
}


class Part(NamedTuple):
    """Some adjacent expressions of a pattern."""

    analysed: Analysed
    exprs: Sequence[Expr]
    #: What the pattern, or its dialect, is called.
    name: str

    @property
    def written(self) -> str:
        return self.analysed.excerpt(self.analysed.span(*self.exprs))


def describe(a: Part, b: Part, text: str) -> Cause:
    """Return the cause of a difference that `text` shows. Its span is in the first pattern."""
    span = a.analysed.span(*a.exprs)
    if len(a.exprs) == len(b.exprs) == 1 and (known := _of_one_node(a, b, text)):
        return Cause(known[0], span, known[1])
    if len(a.exprs) > 1 and set(map(outline, a.exprs)) == set(map(outline, b.exprs)):
        return Cause(
            "order", span, _contrasted(a, "has its parts in one order", b, "has them in another")
        )
    if a.analysed.parsed.tree.source != b.analysed.parsed.tree.source:
        sentence = (
            f"{a.name} has {a.written or 'nothing'} where {b.name} has {b.written or 'nothing'}."
        )
        return Cause("parts", span, sentence)
    for literal, special in ((a, b), (b, a)):
        if odd := _literals(literal) - _literals(special):
            listed = " ".join(dict.fromkeys(literal.analysed.excerpt(each) for each in sorted(odd)))
            sentence = (
                f"These stand for characters in {literal.name}, and not in {special.name}: {listed}"
            )
            return Cause("reading", min(odd), sentence)
    return Cause(
        "reading", span, f"{a.name} and {b.name} read {a.written or b.written} differently."
    )


def _contrasted(a: Part, first: str, b: Part, second: str) -> str:
    other = "it" if a.written == b.written else b.written
    return f"In {a.name}, {a.written} {first}; in {b.name}, {other} {second}."


def _of_one_node(a: Part, b: Part, text: str) -> tuple[str, str] | None:
    """Return the kind of the cause and its sentence, if it is a set, an anchor or laziness."""
    (x,), (y,) = a.exprs, b.exprs

    def odd_one(ours: CharSet, theirs: CharSet, verb: str) -> str:
        odd = (ours - theirs) | (theirs - ours)
        point = most_readable(odd & CharSet.of(text) or odd)
        having, lacking = (a, b) if point in ours else (b, a)
        looks_plain = (
            point > 0x7F and normalize("NFKC", chr(point)).isascii() and chr(point).isprintable()
        )
        shown = quoted(chr(point)) + f" (U+{point:04X})" * looks_plain
        return _contrasted(having, verb.format(shown), lacking, "does not")

    if type(x) is form.Chars and type(y) is form.Chars:
        return "set", odd_one(x.set, y.set, "matches {}")
    if meaning(x) and meaning(y):
        if meaning(x) != meaning(y):
            return "assertion", _contrasted(a, f"means {meaning(x)}", b, f"means {meaning(y)}")
        role = "a line break" if "line" in meaning(x) else "part of a word"
        return "assertion", odd_one(_tested(x), _tested(y), f"takes {{}} for {role}")
    if type(x) is form.Repeat and type(y) is form.Repeat and x.greedy != y.greedy:
        lazy, greedy = (b, a) if x.greedy else (a, b)
        is_stacked = lazy.written == greedy.written
        other = "is an optional repeat" if is_stacked else "takes as much"
        return "laziness", _contrasted(lazy, "takes as little as it can", greedy, other)
    return None


def _literals(part: Part) -> set[tuple[int, int]]:
    analysed = part.analysed
    nodes = tree.walk(analysed.parsed.tree.root)
    return {analysed.span_of(node) for node in nodes if type(node) is tree.Character}


def meaning(expr: Expr) -> str:
    """Say what an anchor means, such as "the edge of a word". For anything else, return ""."""
    if is_last_line_end(expr):
        return "the end of the text, or just before a line feed that ends it"
    if not assertions.is_simple(expr):
        return ""
    condition, tested = assertions.condition(expr), _tested(expr)
    anchors: dict[str, Expr] = {
        "the start of the text": TEXT_START,
        "the end of the text": TEXT_END,
    }
    if ord("\n") in tested:
        anchors["the start of a line"] = form.Peek(CODE_POINTS - tested, False, True)
        anchors["the end of a line"] = form.Peek(CODE_POINTS - tested, True, True)
        inner = "the start of a line, but not after a line feed that ends the text"
        anchors[inner] = form.Boundary(NONE, "inner-line-start")
    elif tested >= DIGITS:
        anchors |= {name: form.Boundary(tested, kind) for name, kind in _WORD_ANCHORS.items()}
    return next(
        (name for name, each in anchors.items() if assertions.condition(each) == condition), ""
    )


def _tested(expr: Expr) -> CharSet:
    """Return the characters that an assertion singles out: those of a word, or those that end a line."""
    if type(expr) is form.Boundary and expr.kind == "inner-line-start":
        return CharSet.of("\n")
    sets = (part.set for part in walk(expr) if isinstance(part, form.Peek | form.Boundary))
    return CharSet.union(CODE_POINTS - each if ord(" ") in each else each for each in sets)
