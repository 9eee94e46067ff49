"""The analyses under Python's semantics. Their witnesses and proofs are checked on `re` itself."""

import json
import pickle
import re
import unicodedata
from itertools import islice
from pathlib import Path
from random import Random

import pytest

import ecmare
from tests.harness.cpython_faults import spelt
from tests.harness.fuzz_python import loops_and_groups
from tests.support import all_texts


@pytest.mark.parametrize(
    ("source", "text", "other", "kind", "part"),
    [
        ("x(a*)+", "xa", "ecma", "empty-iteration", "(a*)+"),
        ("x(?:(a)|b)+", "xab", "ecma", "kept-group", "(?:(a)|b)+"),
        (r"(a)?b\1", "b", "ecma", "unset-reference", r"\1"),
        (r"(?i)(s)\1", "sſ", "ecma", "unicode", ""),
        ("(?:(a)|b)+", "ab", "posix", "kept-group", "(?:(a)|b)+"),
        ("x(?:a|ab)", "xab", "posix", "alternative-order", "a|ab"),
        ("..|..a", "\ud83d\ude00a", "posix", "alternative-order", "..|..a"),
    ],
)
def test_compare_names_the_rule(source, text, other, kind, part):
    found = ecmare.compare(source, text, syntax="python", between=(other, "python"))
    theirs = re.search(source, text)
    assert (found.python and found.python.regs) == (theirs and theirs.regs)
    assert (found.agree, found.cause.kind, source[slice(*found.cause.span)]) == (False, kind, part)
    assert "Python" in found.cause.sentence
    assert {name.split("/")[0] for name in found.engines} == {other, "python"}


def test_compare_takes_any_two_and_keeps_them():
    found = ecmare.compare("a", "b", between=("python", "js"))
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)
    assert repr(found) == "<ecmare.Comparison agree=True, python=None, ecma=None>"
    for between in ("ecma", ("ecma",), ("ecma", "js"), ("ecma", "perl")):
        with pytest.raises(ecmare.Error):
            ecmare.compare("a", "a", between=between)


def test_the_commands_take_it(command):
    done = command("compare", "(a*)+", "a", "--between", "ecma,python", "--json", "--engines")
    data = json.loads(done.out)
    assert (data["agree"], data["cause"]["kind"]) == (False, "empty-iteration")
    assert data["engines"]["Python re"] == data["engines"]["python/spec"] == [[0, 1], [1, 1]]
    assert (
        "Python takes an empty" in command("compare", "(a*)+", "a", "--between", "python,ecma").out
    )
    assert command("compare", "a", "a", "--between", "python").code == 2
    python = "--semantics", "python"
    assert 'Result: "" at 0-0.' in command("trace", "(?:|a)*", "a", *python).out
    assert command("automaton", "(?:|a)*", *python).out != command("automaton", "(?:|a)*").out
    Path("lines").write_text("<a\n<a>\na\n")
    assert command("grep", "-o", "|>", "lines", *python).out == ">\n"
    conditional = "--syntax", "python", r"^(<)?a(?(1)>)$"
    assert command("grep", *conditional, "lines", *python).out == "<a>\na\n"
    assert command("examples", *conditional).out == "a\n<a>\n"


def test_proofs_and_witnesses_are_about_re():
    assert ecmare.distinguish("(?:|a)*", "a*", syntax="python", by="search").witness == "a"
    assert ecmare.distinguish(re.compile("(?:|a)*"), "", by="search") == ecmare.Answer(None, True)
    assert ecmare.distinguish("(?:|a)*", "a*", by="search") == ecmare.Answer(None, True)
    assert ecmare.distinguish("(?:|a)*", "a*", by="search", semantics="python").witness == "a"
    assert ecmare.find_divergence(re.compile("(?:|a)*")).witness == "a"
    between = {"between": ("ecma", "python"), "groups": True}
    assert ecmare.find_divergence("(?:(a)|b)+", **between).witness == "ab"
    assert ecmare.find_divergence("(a|b)+", **between) == ecmare.Answer(None, True)
    assert ecmare.example(re.compile(r"\ud83d\ude00")).witness == "\ud83d\ude00"
    letter = ecmare.distinguish(re.compile(r"\w"), r"[\p{L}\p{N}_]", "u").witness
    assert letter is None or unicodedata.category(letter) == "Cn"


@pytest.mark.pure
@pytest.mark.filterwarnings("ignore::ecmare.DialectWarning")
def test_random_proofs_hold_on_re():
    rng, texts, verdicts = Random(0), all_texts("ab ", 4), []
    while len(verdicts) < 60:
        source = spelt(loops_and_groups(rng, 2))
        if re.search(r"\\\d|\(\?[(>=!<]|[*+?}]\+", source):
            continue
        ours, theirs = ecmare.compile(source, "u", syntax="python"), re.compile(source)
        if ecmare.is_valid(source, "u"):
            ours = ecmare.compile(source, "u")
        answer = ecmare.distinguish(ours, theirs, by="groups")

        def differ(text, ours=ours, theirs=theirs):
            a, b = ours.search(text), theirs.search(text)
            return (a and a.regs) != (b and b.regs)

        assert answer.proved
        assert not any(map(differ, texts)) if answer.witness is None else differ(answer.witness)
        verdicts.append(answer.witness is None)
    assert 10 < sum(verdicts) < 55


def test_a_translation_is_proved_where_the_rules_differ_harmlessly():
    made = ecmare.translate("(a*)*b", source="python", target="ecma")
    assert (made.pattern, made.answer) == ("(a*)*b", ecmare.Answer(None, True))
    made = ecmare.translate("(a*)*b", source="python", target="ecma", groups=True)
    assert made.answer == ecmare.Answer("b", True)
    with pytest.raises(ecmare.UnsupportedError, match="conditional"):
        ecmare.translate("(a)?(?(1)b)", source="python", target="ecma")


def test_examples_and_growth_of_a_conditional():
    pattern = re.compile(r"(<)?[ab](?(1)>|;)")
    assert sorted(ecmare.examples(pattern)) == ["<a>", "<b>", "a;", "b;"]
    assert all(map(pattern.fullmatch, islice(ecmare.examples(pattern, seed=1), 4)))
    assert ecmare.worst_case(pattern).growth == "linear"
    assert ecmare.worst_case(re.compile(r"^(x)?(?(1)b|(?:a+)+$)")).growth == "exponential"
