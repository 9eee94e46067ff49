"""POSIX values, against the definitions of Ausaf, Dyckhoff and Urban."""

from itertools import islice

import pytest

import ecmare
from ecmare.core import form
from ecmare.core.values import Branch, Char, Empty, Group, Seq, Stars
from ecmare.papers import injection
from tests.support import POSIX_ENGINES, all_texts, cases, core_of, spans
from tools.generate import Features

PLAIN = Features(anchors=False, lookarounds=False, depth=2)


def lexical_values(node, text):
    """Yield every value that inhabits `node` and flattens to `text`."""
    match node:
        case form.Chars():
            yield from [Char(text)] if len(text) == 1 and ord(text) in node.set else []
        case form.Capture():
            yield from (Group(node.group, v) for v in lexical_values(node.body, text))
        case form.Alt():
            yield from (
                Branch(i, v)
                for i, item in enumerate(node.items)
                for v in lexical_values(item, text)
            )
        case form.Repeat():
            yield from map(Stars, iterations(node.body, node.min, node.max, text))
        case _:
            yield from (Seq(values) if values else Empty() for values in in_turn(node.items, text))


def in_turn(items, text):
    if not items:
        yield from [] if text else [()]
        return
    for cut in range(len(text) + 1):
        for first in lexical_values(items[0], text[:cut]):
            yield from ((first, *rest) for rest in in_turn(items[1:], text[cut:]))


def iterations(body, least, most, text):
    """An iteration is empty only at the end, to make up the minimum."""
    if not text:
        yield from in_turn([body] * least, "")
    for cut in range(1, len(text) + 1 if most else 0):
        for first in lexical_values(body, text[:cut]):
            yield from (
                (first, *rest) for rest in iterations(body, max(least - 1, 0), most - 1, text[cut:])
            )


def norms(value, position=()):
    """Map each position inside a value to the length of the text there."""
    places = [value.index] if isinstance(value, Branch) else range(len(value.parts))
    found = {position: len(value.flatten())}
    for place, part in zip(places, value.parts, strict=True):
        found |= norms(part, (*position, place))
    return found


def precedes(a, b):
    """Okui and Suzuki's order: at the first position where the norms differ, `a` has the greater."""
    ours, theirs = norms(a), norms(b)
    for position in sorted(ours | theirs):
        if ours.get(position, -1) != theirs.get(position, -1):
            return ours.get(position, -1) > theirs.get(position, -1)
    return False


def test_the_value_inhabits_flattens_is_the_unsimplified_algorithms_and_is_least():
    compared = 0
    for pattern, _, _ in cases(300, PLAIN):
        root, compiled = core_of(pattern).root, ecmare.compile(pattern, semantics="posix")
        for text in all_texts("ab", 3):
            value = compiled.parse_tree(text)
            assert value == injection.lexer(root, text), (pattern, text)
            candidates = list(islice(lexical_values(root, text), 300))
            if len(candidates) == 300:
                continue
            assert (value in candidates) if value else not candidates
            assert value is None or value.flatten() == text
            assert all(precedes(value, other) for other in candidates if other != value), (
                pattern,
                text,
            )
            compared += len(candidates) > 1
    assert compared > 200


@pytest.mark.parametrize(
    ("pattern", "text", "expected"),
    [
        ("(?:x|y|xy)*", "xy", 'Stars[Branch2(Seq("x", "y"))]'),
        ("(?:if|[a-z]+)*", "if", 'Stars[Branch0(Seq("i", "f"))]'),
        ("(?:if|[a-z]+)*", "iff", 'Stars[Branch1(Stars["i", "f", "f"])]'),
        ("(a*)*", "", "Stars[]"),
        ("(?:a?){3}", "a", 'Stars[Stars["a"], Stars[], Stars[]]'),
        ("(?:^|a){2}", "a", 'Stars[Branch0(Empty), Branch1("a")]'),
        ("(?=ab)(a)~c", "abb", 'Seq(Empty, Group1("a"), Text("bb"))'),
        ("a", "ab", "None"),
    ],
)
def test_worked_examples(pattern, text, expected):
    assert (
        str(ecmare.compile(pattern, semantics="posix", syntax="boolean").parse_tree(text))
        == expected
    )


@pytest.mark.parametrize("engine", POSIX_ENGINES)
@pytest.mark.parametrize(
    ("pattern", "text", "expected"),
    [
        ("(a|ab)(c|bcd)(d*)", "abcd", [[0, 4], [0, 2], [2, 3], [3, 4]]),
        ("a*(a*)", "aa", [[0, 2], [2, 2]]),
        ("(?:a?(?:ab)?)(b?)", "ab", [[0, 2], [2, 2]]),
        ("(a)|(a)", "a", [[0, 1], [0, 1], None]),
        ("(a|b|ab)*", "abab", [[0, 4], [2, 4]]),
        ("(a?){3}", "aa", [[0, 2], [2, 2]]),
        ("(?:(a)|b)+", "ab", [[0, 2], None]),
        ("(a*)*", "x", [[0, 0], [0, 0]]),
        ("(a+?)", "aa", [[0, 2], [0, 2]]),
    ],
)
def test_each_rule_for_groups(pattern, text, expected, engine):
    assert spans(ecmare.search(pattern, text, semantics="posix", engine=engine)) == expected
