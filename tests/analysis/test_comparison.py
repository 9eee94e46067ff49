import pytest

import ecmare
from ecmare.fuzz.patterns import Features
from tests.support import cases, spans, with_enough_time


def test_both_answers_and_every_engines():
    comparison = ecmare.compare("(a|ab)(c|bcd)(d*)", "abcd")
    assert (comparison.ecma.groups(), comparison.posix.groups()) == (
        ("a", "bcd", ""),
        ("ab", "c", "d"),
    )
    assert not comparison.agree
    assert len(comparison.engines) == 9
    for name, answer in comparison.engines.items():
        if name == "ecma/vm" and not ecmare.HAS_KERNEL:
            assert "kernel" in answer
        else:
            assert spans(answer) == spans(getattr(comparison, name.partition("/")[0]))


@pytest.mark.parametrize("text", ["ab", "x"])
def test_agreement_has_no_cause(text):
    comparison = ecmare.compare("ab|a", text)
    assert (comparison.agree, comparison.cause) == (True, None)


def test_an_engine_that_runs_out_of_time_says_so():
    comparison = with_enough_time(lambda t: ecmare.compare("(a|a)*b", "a" * 50, timeout=t))
    assert "timeout" in comparison.engines["ecma/spec"]


@pytest.mark.parametrize(
    ("pattern", "text", "kind", "part"),
    [
        ("x(?:a|ab)", "xab", "alternative-order", "a|ab"),
        ("(?:a|ab)(?:bc|c)(?:x|xy)", "abcxy", "alternative-order", "x|xy"),
        ("<.+?>", "<a><b>", "lazy-repeat", ".+?"),
        ("(a*?)(a*)", "aa", "lazy-repeat", "a*?"),
        ("a?(?:ab)?", "ab", "greedy-repeat", "a?"),
        ("x(a*)*", "xb", "empty-iteration", "(a*)*"),
        ("(a|ab)(c|bcd)(d*)", "abcd", "group-sharing", "a|ab"),
        ("(?=(a))a", "a", "lookaround-group", "(?=(a))"),
        (r"(a)\1(b)?\2", "aa", "unset-reference", r"\2"),
        (r"(a|ab)\1?", "abab", "backreference", r"\1"),
        ("😀(?:a|ab)", "😀ab", "alternative-order", "a|ab"),
    ],
)
def test_the_cause_names_the_part_at_fault(pattern, text, kind, part):
    cause = ecmare.compare(pattern, text).cause
    assert (cause.kind, pattern[slice(*cause.span)]) == (kind, part)
    assert part in cause.sentence


def test_every_difference_has_a_cause():
    comparisons = [
        ecmare.compare(p, text, flags)
        for p, flags, text in cases(2400, Features(wide=True, backreferences=True, depth=2))
    ]
    differing = [comparison for comparison in comparisons if not comparison.agree]
    assert len(differing) > 100
    for comparison in differing:
        start, end = comparison.cause.span
        assert 0 <= start < end <= len((comparison.ecma or comparison.posix).re.pattern)
