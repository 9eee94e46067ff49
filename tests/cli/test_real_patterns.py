"""The output, on patterns of the size that people have."""

import json
import shutil
from itertools import pairwise
from pathlib import Path

import pytest

import ecmare
from tests.support import require

DATE = r"(\d{4})-(0?[1-9]|1[0-2])-(0?[1-9]|[12]\d|3[01])"
LONG = "(?:" + "|".join(f"word{number}" for number in range(14)) + ")日本(?:=|==)" + "x?" * 20


@pytest.mark.parametrize("columns", [40, 80])
def test_carets_stay_under_their_text_in_a_narrow_terminal(command, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    lines = (
        command("compare", LONG, "word3日本==")
        .out.split("\n\n")[0]
        .replace("日本", "....")
        .splitlines()
    )
    assert max(map(len, lines)) <= columns
    marked = [
        above[index]
        for above, carets in pairwise(lines[:-3])
        if not carets.strip(" ^")
        for index, mark in enumerate(carets)
        if mark == "^"
    ]
    assert "".join(marked) == "=|=="


def test_an_error_in_a_long_pattern_fits_too():
    with pytest.raises(ecmare.PatternError) as caught:
        ecmare.compile("\x01" * 60 + "(?P<n>a)" + "b" * 90)
    _, excerpt, carets, _ = str(caught.value).splitlines()
    assert (len(excerpt) <= 80, excerpt[carets.index("^") : len(carets)]) == (True, "(?P")


def test_a_brief_trace(command):
    def told(*argv):
        steps = json.loads(command("trace", *argv, "--brief", "--json").out)["steps"]
        return [(argv[0][slice(*step["span"])], step["title"], step["position"]) for step in steps]

    steps = told(DATE, "2026-12-21")
    assert (len(steps), steps[1], steps[-1]) == (
        15,
        (r"\d", 'matches "2026"', 4),
        (DATE, "has matched", 9),
    )
    assert ("0?[1-9]|1[0-2]", 'gives back "1", and tries the next alternative', 5) in steps
    assert told("a+?(?<!^a)b", "aab")[2:] == [
        ("(?<!^a)", "looks", 1),
        ("a", 'matches "a"', 0),
        ("^", "holds", 0),
        ("(?<!^a)", "fails", 1),
        ("a+?", "repeats once more", 1),
        ("a", 'matches "a"', 2),
        ("(?<!^a)", "looks", 2),
        ("a", 'matches "a"', 1),
        ("^", "fails", 1),
        ("(?<!^a)", "holds", 2),
        ("b", 'matches "b"', 3),
        ("a+?(?<!^a)b", "has matched", 3),
    ]
    assert (
        "cut at 5 steps" in command("trace", "(a*)*b", "a" * 30, "--brief", "--max-steps", "5").out
    )


@pytest.mark.parametrize("pattern", ["(?:ab)?c", "(?:ab|d)*c", "(?:(?:a))?c"])
def test_a_brief_trace_names_the_repeat_of_a_plain_group(command, pattern):
    assert f"{pattern[:-1]}   stops repeating" in command("trace", pattern, "c", "--brief").out


def test_tables_fit_the_terminal(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    table = command("compare", "(a+|a+b)(b?c+)", "a" * 70 + "b" + "c" * 70).out.split("\n\n")[1]
    traces = (
        command("trace", LONG, "word3日本==", "--brief", "--semantics", each).out
        for each in ("ecma", "posix")
    )
    for each in (table, *traces):
        assert 40 < max(map(len, each.splitlines())) <= 80


def test_large_counts_can_be_drawn_as_loops(command):
    assert "--loops" in command("automaton", r"\w{1,999}@").err
    loop = command("automaton", r"\w+@").out
    assert loop.startswith("digraph")
    assert command("automaton", r"\w{1,999}@", "--loops").out == loop


def test_long_terms_become_numbers(command):
    dot = command("automaton", DATE).out
    assert '\n  5 [label="5", width=0.4, tooltip="(0?[1-9]|1[0-2])-' in dot
    terms = command("automaton", DATE, "--labels", "terms").out
    assert ('label="(0?[1-9]|1[0-2])-' in terms, "tooltip" in terms) == (True, False)


@pytest.mark.parametrize(
    ("name", "magic"), [("x.png", b"\x89PNG"), ("x.PDF", b"%PDF"), ("x.gv", b"digraph")]
)
def test_a_drawing_is_of_the_kind_that_its_name_says(command, name, magic):
    require(shutil.which("dot"), "Graphviz")
    assert command("automaton", DATE, "-o", name).code == 0
    assert Path(name).read_bytes().startswith(magic)


def test_flags_as_people_give_them(command):
    assert command("match", "--literal", "/a/g", "aa").out.count("match") == 2
    assert command("match", "-g", "a", "aa").out.count("match") == 2
    assert (
        command("match", "-i", "a", "A").code
        == command("match", "-i", "--flags", "i", "a", "A").code
        == 0
    )
    assert (
        "for the pattern `a` with the flags `i`, use --literal" in command("match", "/a/i", "A").err
    )
    Path("paths").write_text("/usr/\n")
    assert "use --literal" in command("grep", "/a/i", "paths").err
    assert command("grep", "/usr/", "paths").err == command("match", "/usr/bin", "x").err == ""


def test_lex_gives_lines_and_columns(command):
    Path("rules").write_text("word \\S+\nspace \\s+\n")
    tokens = json.loads(command("lex", "rules", "--json", stdin="a 😀\n\n b".encode()).out)[
        "tokens"
    ]
    assert [(token["line"], token["column"]) for token in tokens] == [
        (1, 1),
        (1, 2),
        (1, 3),
        (1, 4),
        (3, 2),
    ]


def test_examples(command):
    assert command("examples", r"a|\n|bc", "-n", "2").out == "a\n\\n\n"
    assert command("examples", r"\\n&..", "--syntax", "boolean").out == "\\\\n\n"
    done = command("examples", DATE, "--seed", "1", "--json", "--min-length", "10")
    assert {len(text) for text in json.loads(done.out)["examples"]} == {10}
    done = command("examples", "abc", "--max-length", "2")
    assert (done.code, done.err) == (1, "No text matches in full at those lengths.\n")
