"""The known ways in which V8 departs from the standard. docs/conformance.md has an example of each.

It is not enough that a pattern has a feature that V8 gets wrong. A difference is excused only if the
case shows the fault, as when a span ends inside a surrogate pair, or if V8 gives ecmare's answer once
the pattern is rewritten without the feature.
"""

from __future__ import annotations

import ecmare
from ecmare.analysis.peers import Case, PeerAnswer, ask_v8
from ecmare.core import form
from ecmare.core.lower import lower
from ecmare.core.traversal import walk
from ecmare.fuzz.features import tokens
from ecmare.syntax import tree
from ecmare.syntax.dialects import parse
from ecmare.unicode import utf16
from ecmare.unicode.charset import CODE_POINTS, CODE_UNITS, CharSet

INSIDE_A_PAIR = "matches inside a surrogate pair"
MODIFIERS = "misplaces the i flag around a modifier group"
SET_FOLDING = "does not fold an operand of a class under iv"
BACKREFERENCE_FOLDING = "folds a backreference in full under iu"
LATE_CARET = "loses matches beside a ^ that follows a lazy repeat"
LAST_CHARACTER = "misses an astral character in a class before $"
LAST_CODE_POINT = "drops U+10FFFF from a complement"
SHARED_NAME = "takes two groups of one name that can both match"
INVALID = "invalid"


def departure(case: Case, ours: PeerAnswer, theirs: PeerAnswer) -> str | None:
    """Return the name of the departure that explains a difference, if one does."""
    pattern, flags, text, start = case
    if isinstance(ours, str) or isinstance(theirs, str):
        return SHARED_NAME if ours == INVALID and _shares_a_name(pattern, flags) else None
    parsed = parse(pattern, "".join(sorted(flags)))
    lowered = lower(parsed)
    if parsed.unicode and _splits_a_pair(text, theirs):
        return INSIDE_A_PAIR
    folds_a_reference = any(
        isinstance(n, form.Backreference) and n.folding for n in walk(lowered.root)
    )
    if parsed.unicode and folds_a_reference and {"ß", "ẞ"} & set(text):
        return BACKREFERENCE_FOLDING
    if not (suspect := _suspect(parsed, flags, text)):
        return None
    plain_flags = "u" * parsed.unicode + "y" * ("y" in flags)
    (again,) = ask_v8([(_spelt_out(lowered.root, parsed.unicode), plain_flags, text, start)], 60)
    if again == ours or (parsed.unicode and _splits_a_pair(text, again)):
        return suspect
    return None


def _shares_a_name(pattern: str, flags: str) -> bool:
    """Tell whether a pattern's one fault is two groups of one name that no `|` keeps apart."""
    parts, named, clashes = tokens(pattern), [], False
    branches = [[-1, 0]]  # For each open group, where it began and how many `|` it has had.
    for index, token in enumerate(parts):
        if token.startswith("(?<") and token.endswith(">"):
            here = dict(branches)
            for earlier in (there for name, there in named if name == token):
                clashes |= all(here.get(group, count) == count for group, count in earlier.items())
            parts[index] = "(" if any(name == token for name, _ in named) else token
            named.append((token, here))
        branches[-1][1] += token == "|"
        branches = branches[:-1] or branches if token == ")" else branches
        branches += [[index, 0]] * (token[0] == "(")
    return clashes and ecmare.is_valid("".join(parts), flags)


def _suspect(parsed: tree.Tree, flags: str, text: str) -> str | None:
    """Name a departure that the pattern could trigger, and that rewriting by `_spelt_out` avoids."""
    nodes = list(tree.walk(parsed.root))
    groups = (node for node in nodes if isinstance(node, tree.NonCapturingGroup))
    if any("i" in group.add + (group.remove or "") for group in groups):
        return MODIFIERS
    if {"i", "v"} <= set(flags):
        return SET_FOLDING
    if "v" in flags and "\U0010ffff" in text:
        return LAST_CODE_POINT
    has_end = any(isinstance(n, tree.Anchor) and n.kind == "$" for n in nodes)
    if parsed.unicode and has_end and text[-1:] > "\uffff":
        return LAST_CHARACTER
    lazy_ends = [n.end for n in nodes if isinstance(n, tree.Quantified) and not n.greedy]
    carets = [n.start for n in nodes if isinstance(n, tree.Anchor) and n.kind == "^"]
    return LATE_CARET if lazy_ends and carets and min(lazy_ends) <= max(carets) else None


def _splits_a_pair(text: str, answer: PeerAnswer) -> bool:
    units = utf16.View(utf16.joined(text), False)
    spans = () if isinstance(answer, str) else filter(None, answer)
    return any(units.is_inside_character(index) for span in spans for index in span)


def _spelt_out(root: form.Expr, unicode: bool) -> str:
    """Write the core form as a pattern in which every set is listed, so that it needs no flag."""

    def listed(characters: CharSet) -> str:
        spelling = "\\u{{{:x}}}" if unicode else "\\u{:04x}"
        intervals = (characters & (CODE_POINTS if unicode else CODE_UNITS)).intervals()
        return (
            "["
            + "".join(f"{spelling.format(a)}-{spelling.format(b - 1)}" for a, b in intervals)
            + "]"
        )

    def look(body: str, ahead: bool, negated: bool) -> str:
        return f"(?{'<' * (not ahead)}{'=!'[negated]}{body})"

    def spell(node: form.Expr) -> str:
        parts = list(map(spell, node.parts))
        match node:
            case form.Chars():
                return listed(node.set)
            case form.Peek():
                return look(listed(node.set), node.ahead, node.negated)
            case form.Look():
                return look(parts[0], node.ahead, node.negated)
            case form.Boundary():
                return spell(node.as_peeks())
            case form.Backreference():
                references = "".join(f"\\{number}" for number in node.numbers)
                return f"(?{'i' * bool(node.folding)}:{references})"
            case form.Capture():
                return f"({parts[0]})"
            case form.Repeat():
                most = "" if node.max == form.UNBOUNDED else node.max
                return f"(?:{parts[0]}){{{node.min},{most}}}{'?' * (not node.greedy)}"
        return f"(?:{('|' if isinstance(node, form.Alt) else '').join(parts)})"

    return spell(root)
