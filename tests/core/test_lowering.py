"""What lowering puts on the nodes, and what that lets the kernel do."""

import re
import warnings
from itertools import product

import pytest

import ecmare
from ecmare.api.arguments import checked_arguments
from ecmare.api.engines import build
from ecmare.core import form
from ecmare.core.lower import lower, under
from ecmare.core.rules import JAVASCRIPT_RULES, PERL_RULES, POSIX_RULES
from ecmare.core.traversal import walk
from ecmare.core.tuning import Tuning
from ecmare.syntax import tree
from ecmare.syntax.dialects import parse
from tests.support import all_texts, needs_kernel, shared_rows

ANCHORS = {
    "python": ["^", "$", r"\A", r"\Z", r"\b", r"\B", "a*+", "(?:a|b){1,3}+"],
    "ere": ["^", "$", "\\`", "\\'", r"\b", r"\B", r"\<", r"\>"],
}
EACH_ANCHOR = [(syntax, anchor) for syntax, anchors in ANCHORS.items() for anchor in anchors]


def on_kernel(source, flags, syntax, **tuning):
    return build(checked_arguments(source, flags, syntax=syntax), Tuning(**tuning))


@pytest.mark.parametrize("rules", [JAVASCRIPT_RULES, POSIX_RULES, PERL_RULES])
def test_the_rules_of_a_semantics_are_on_the_nodes(rules):
    core = under(rules, lower(parse(r"(?:a|)*(?=(?:(b)c)+?)\1")))
    repeats = [expr.rules for expr in walk(core.root) if type(expr) is form.Repeat]
    (reference,) = (expr for expr in walk(core.root) if type(expr) is form.Backreference)
    assert repeats == [rules, rules]
    assert (reference.strict, core.prefers_longest) == (
        rules.strict_references,
        rules is POSIX_RULES,
    )


def test_an_atomic_group_is_no_backreference():
    features = lower(parse("(?>a|ab)", "", "python")).root.features
    assert features & form.NEEDS_BACKTRACKING == form.ATOMIC


@pytest.mark.thorough
@needs_kernel
@pytest.mark.parametrize(("syntax", "anchor"), EACH_ANCHOR)
@pytest.mark.parametrize("flags", ["", "m"])
def test_a_pattern_with_no_written_lookaround_gets_a_dfa(syntax, anchor, flags):
    """Only a DFA reads this text in a step or two for each character."""
    text, costs = "éé é" * 50_000, []
    for after in (Tuning().automaton_after, -1):
        pattern = on_kernel(f"(é|é ?| )+{anchor}[xy]", flags, syntax, automaton_after=after)
        pattern.match(text), pattern.match(text)
        before = pattern._steps
        assert pattern.match(text) is None
        costs.append(pattern._steps - before)
    assert costs[0] < 2 * len(text) < costs[1]


def test_no_real_python_pattern_has_a_lookaround_that_nobody_wrote():
    count = 0
    for row in shared_rows("vectors/python-patterns.jsonl"):
        if "(?(" not in row["pattern"] and ecmare.is_valid(row["pattern"], syntax="python"):
            parsed = parse(row["pattern"], row["flags"], "python")
            if tree.Lookaround not in map(type, tree.walk(parsed.root)):
                assert not lower(parsed).root.features & form.LOOKAROUND, row["pattern"]
                count += 1
    assert count > 900


@needs_kernel
@pytest.mark.parametrize("anchor", ANCHORS["python"])
def test_the_dfa_and_the_backtracker_give_res_anchors(anchor):
    texts = all_texts("aé𝐀 \n", 4)
    for shape, after in product(["{}", r"\w+{}", r"{}\W", r"(?s:.)*?{}\n?"], [0, -1]):
        source = shape.format(anchor)
        with warnings.catch_warnings(action="ignore"):
            ours = on_kernel(source, "", "python", tune_after=0, automaton_after=after)
        for text, end in product(texts, (3, 4)):
            expected, found = (each.search(text, 0, end) for each in (re.compile(source), ours))
            assert (found and found.span()) == (expected and expected.span()), (source, text, end)
