"""LAST_LINE_END, which is Python's `$`, in programs written by hand and compared with `re`."""

import re
from itertools import product

import pytest

import ecmare
from tests.kernel.test_native import program_of, searcher
from tests.support import needs_kernel

pytestmark = needs_kernel

if ecmare.HAS_KERNEL:
    from ecmare.compiler.assembler import Op
    from ecmare.kernel import native

ENGINES = {"backtracker": {}, "memo": {"memo_after": 0}, "dfa": {"automaton_after": 0}}
#: The DFA's inner loops pause after this many characters.
CHUNK = 1 << 16


def pattern_for(source, engine):
    end, line_feed = (Op.LAST_LINE_END,), (Op.CHAR, 10)
    anything, line_feeds = native.CharSet((0, 0x110000), True), native.CharSet((10, 11), True)
    code = {
        "$": [end],
        "a$": [(Op.CHAR, 97), end],
        "$\n$": [end, line_feed, end],
        "(?s:.*?)$": [(Op.LAZY, anything, 0, 1 << 61, None, -1), end],
        "$(?<!\n)": [end, (Op.PEEK_BEHIND, line_feeds, True)],
        "$\n(?<=\n)": [end, line_feed, (Op.PEEK_BEHIND, line_feeds, False)],
    }[source]
    program = program_of([*code, (Op.MATCH,)])
    return searcher({"program": lambda *_: program}, 0, timeout=0, **ENGINES[engine])


@pytest.mark.thorough
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("source", ["$", "a$", "$\n$", "(?s:.*?)$", "$(?<!\n)", "$\n(?<=\n)"])
def test_it_holds_at_the_end_and_before_a_last_line_feed(source, engine):
    pattern, oracle = pattern_for(source, engine), re.compile(source)
    heads = ["", "€", "😀", *("a" * length for length in range(CHUNK - 3, CHUNK + 1))]
    for head, tail in product(heads, product(["", "a", "\n"], repeat=3)):
        text = head + "".join(tail)
        for method, endpos in product(["search", "match", "fullmatch"], [len(text), len(text) - 1]):
            got, expected = (getattr(p, method)(text, 0, endpos) for p in (pattern, oracle))
            assert (got and got.span()) == (expected and expected.span()), (method, tail, endpos)
