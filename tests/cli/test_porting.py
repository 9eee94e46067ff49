import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import ecmare
from tests.support import ROOT


def test_translate_keeps_the_pattern_apart_from_the_verdict(command):
    done = command("translate", r"(?P<y>\d{4})\Z", "--from", "python", "--to", "ecma", "--check")
    assert (done.code, done.out) == (0, "(?<y>\\p{Nd}{4})$\n")
    assert done.err.splitlines()[0] == "Use it with the flag u."
    assert done.err.splitlines()[1].startswith("Proved: Python and JavaScript")
    assert done.err.endswith("so the proof leaves out newer characters.\n")
    assert command("translate", "--literal", "/a/b/i", "--to", "ecma").code == 2
    assert (
        command("translate", "--literal", r"/a\/b/i", "--from", "python", "--to", "ecma").out
        == "/a\\/b/iu\n"
    )


def test_half_a_character(command):
    done = command("translate", "[^a]", "--to", "python")
    assert (done.code, '"😀"' in done.err, "The flag u removes" in done.err) == (0, True, True)
    assert command("translate", "[^a]", "--to", "python", "--check").code == 1
    assert command("translate", "[^a]", "--to", "python", "--check", "--flags", "u").code == 0
    assert command("translate", r"(a)\1", "--to", "python", "--check").code == 1


def test_a_list_of_translations_keeps_its_order(command):
    Path("list").write_text("(?:a|b)(c)\na(?=b)\n\\bx\n")
    done = command("translate", "--patterns", "list", "--to", "ere")
    assert (done.code, done.out) == (2, "(a|b)(c)\n\n\\bx\n")
    assert "list:1: Group 1 is now 2." in done.err
    assert done.err.endswith("1 diverge, 1 proved the same, 0 undecided, 1 bad pattern\n")
    data = json.loads(command("translate", "--patterns", "list", "--to", "ere", "--json").out)
    assert data["results"][0]["groups"] == {"1": 2}
    assert [cause["kind"] for cause in data["results"][2]["causes"]] == ["assertion"]


@pytest.mark.parametrize(
    ("argv", "causes"),
    [
        (["^\\d+$", "--between", "ecma,python"], [("set", "\\d", "٠"), ("assertion", "$", "0\n")]),
        (["a.", "--between", "ecma,python"], [("set", ".", "a\r"), ("half-character", "", "a😀")]),
        (["a.", "--between", "ere,ecma", "--flags", "su"], []),
        (["a|ab", "--between", "ere,python"], [("alternative-order", "a|ab", "ab")]),
        (["a+", "--between", "ere,bre"], [("reading", "+", "a")]),
        (["(?:|a)*", "--between", "ecma,python"], [("re-departure", "(?:|a)*", "a")]),
        (["(?:=|==)|<.*?>"], [("alternative-order", "=|==", "=="), ("lazy-repeat", ".*?", "<>>")]),
        (
            ["(?=(a))|(b*)*", "--groups"],
            [("empty-iteration", "(b*)*", ""), ("lookaround-group", "(?=(a))", "a")],
        ),
    ],
)
def test_every_cause_is_named_with_its_own_witness(command, argv, causes):
    data = json.loads(command("diverge", *argv, "--json").out)
    found = [(c["kind"], argv[0][slice(*c["span"])], c["witness"]) for c in data["causes"]]
    assert found == causes
    done = command("diverge", *argv, "--check")
    assert done.code == bool(causes)
    assert all(cause["sentence"] in done.out for cause in data["causes"])


def test_equiv_by(command):
    assert command("equiv", "<.*?>", "<.*>", "--check").code == 0
    done = command("equiv", "<.*?>", "<.*>", "--by", "search", "--check")
    assert (done.code, '"<>" at 0-2  "<>>" at 0-3' in done.out) == (1, True)
    assert done.out.endswith("In A, .*? takes as little as it can; in B, .* takes as much.\n")
    assert (
        command("equiv", "a|ab", "ab|a", "--by", "search", "--semantics", "posix", "--check").code
        == 0
    )
    assert command("equiv", "(a)b", "a(b)", "--by", "search", "--check").code == 0
    data = json.loads(command("equiv", "(a)b", "ab", "--by", "groups", "--json").out)
    assert (data["relation"], data["witness"]) == ("different", "ab")
    assert "no such group" in command("equiv", "(a)b", "ab", "--by", "groups").out
    assert 'Only A matches "A"' in command("equiv", "--literal", "/a/i", "/a/").out


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
def test_a_long_search_shows_progress_on_a_terminal():
    script = (
        "from ecmare.support import limits; limits.ANALYSIS_BUDGET = 20_000;"
        "from ecmare.cli.main import main; main(['diverge', '[ab]*a[ab]{30}(c|d*)'])"
    )
    ours, theirs = os.openpty()
    environment = {**os.environ, "TERM": "xterm", "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=theirs, env=environment
    ) as child:
        assert child.stdout.read().startswith(b"Undecided")
    assert b"Searching" in os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize(
    ("pattern", "target", "note"),
    [
        (r"[\0-\x08]", "ere", "It holds a NUL"),
        (r"[\u4e00-\u9fa5]", "bre", "a range beyond ASCII"),
        (r"\ud83d", "ere", "a lone surrogate"),
        ("(?<y>a)|(?<y>b)", "python", "The name y is lost from group 2."),
    ],
)
def test_what_a_proof_does_not_cover_is_said(command, pattern, target, note):
    assert note in command("translate", pattern, "--flags", "u", "--to", target).err


def test_a_list_of_translations_keeps_its_lines(command):
    Path("list").write_text("a\n\n(\nb\n")
    assert command("translate", "--patterns", "list", "--to", "ere").out == "a\n\n\nb\n"


def test_equiv_asks_re_of_its_own_rules(command):
    done = command("equiv", "(|a)*", "a*", "--syntax", "python", "--by", "search")
    assert done.out.startswith('A and B differ on "a"')


def test_a_letter_that_looks_like_ascii_is_numbered(command):
    assert "(U+212A)" in command("diverge", "k", "-i", "--between", "ecma,python").out


def test_a_witness_for_a_backreference_needs_no_cause(command):
    done = command("translate", r"(x).*?\1", "--flags", "su", "--to", "bre", "--check")
    assert (done.code, done.err) == (1, 'JavaScript and BRE differ on "xxxx".\n')


@pytest.mark.parametrize(
    ("pattern", "target", "form", "written"),
    [
        ("https?://x", "ecma", "code", r"/https?:\/\/x/u"),
        (r"a\.'", "python", "code", r"""re.compile(r"a\.'")"""),
        ("a\"'", "python", "code", r"""re.compile('a"\'')"""),
        (r'\."', "re2", "code", r'"\\.\""'),
        ("it's", "ere", "code", r"'it'\''s'"),
        (r"\.\u2028", "ecma,re2", "json", r'"\\.\u2028"'),
    ],
)
def test_a_translation_that_can_be_pasted(command, pattern, target, form, written):
    done = command("translate", pattern, "--from", "python", "--to", target, "--as", form)
    assert (done.out, "Use it with" in done.err) == (written + "\n", False)


def test_with_g_it_says_what_was_proved(command):
    said = command("translate", "--literal", r"/^|\w+/g", "--to", "python").err
    assert ("same first match" in said, 'later matches differ on "a"' in said) == (True, True)
    assert re.findall(r"^|\w+", "a") != ecmare.findall(r"^|\w+", "a")
    assert "Warning" not in command("translate", "--literal", r"/\w+/g", "--to", "python").err


def test_a_short_form_is_shown_with_its_witness(command):
    done = command("translate", r"a\s", "--flags", "u", "--to", "python")
    assert r'This is shorter, but differs on "a\x1c": a\s' in done.err


def test_the_verdict_says_where_the_version_of_unicode_matters(command):
    for pattern, matters in ((r"\p{L}", True), ("(?i:ɤ)", True), (r"\w\s", False)):
        said = command("translate", pattern, "--flags", "u", "--to", "re2").err
        assert ("RE2 may have an older version" in said) == matters
    assert "older version" in command("translate", r"\w", "--from", "rust", "--to", "ecma").err


def test_diverge_counts_by_cause(command):
    options = "--between", "ecma,pcre", "--by", "test", "--flags", "u", "--patterns", "-"
    done = command("diverge", *options, stdin=b"^a$\n^\\s$\na+?\n")
    assert (
        "By cause: $ before a last line feed: 2; \\s: 1.\n3 patterns: 2 diverge, 1 proved"
        in done.out
    )
