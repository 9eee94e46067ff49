import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ecmare.cli.messages import COMMANDS
from ecmare.syntax.ecma.dialect import Ecma
from ecmare.syntax.ecma.regexp_tree_server import FOLDER
from tests.support import ROOT, python, require, require_node

NASTY = "</script>\"'\x1b[31m[red]&amp;\ud800"


def test_match(command):
    done = command("match", "(?<n>a)(x)?|b", "ab", "--all")
    assert done.code == 0
    assert [line.split() for line in done.out.splitlines()[:4]] == [
        ["match", '"a"', "at", "0-1"],
        ["group", "1", "<n>", '"a"', "at", "0-1"],
        ["group", "2", "unset"],
        ["match", '"b"', "at", "1-2"],
    ]
    assert command("match", "z", "ab").code == 1
    done = command("match", "--literal", "/A|AB/i", "--semantics", "posix", "😀ab", "--json")
    assert json.loads(done.out) == {
        "matches": [{"text": "ab", "span": [1, 3], "span_utf16": [2, 4], "groups": []}]
    }
    assert command("match", "--syntax", "boolean", "--", "-&.", "-").code == 0
    assert command("match", "b$", "--file", "-", stdin=b"ab\n").code == 0


def test_compare(command):
    done = command("compare", "(a|ab)(c|bcd)(d*)", "abcd")
    assert (done.code, done.out.count("differs")) == (0, 3)
    assert "share the text differently at a|ab" in done.out
    lines = command("compare", "a|ab", "漢 ab").out.splitlines()
    assert lines[2:5] == ["text        漢 ab", "JavaScript     ^", "POSIX          ^^"]
    assert [
        command("compare", pattern, "ab", "--check").code for pattern in ("a|ab", "ab|a", "z")
    ] == [1, 0, 0]
    data = json.loads(command("compare", "a|ab", "ab", "--json").out)
    assert (data["agree"], data["posix"]["text"], data["cause"]["kind"]) == (
        False,
        "ab",
        "alternative-order",
    )


def test_compare_lists_other_engines(command):
    require_node()
    engines = json.loads(command("compare", "a$", "a\n", "--engines", "--json").out)["engines"]
    assert (engines["ecma/spec"], engines["V8"], engines["Python re"]) == ([], [], [[0, 1]])
    assert "re does not take the pattern" in command("compare", "(?<n>a)", "a", "--engines").out
    slow = ["compare", "(a|a)*b", "a" * 60, "--engines", "--timeout"]
    runs = (command(*slow, seconds) for seconds in (1, 4, 16))  # A busy machine may need longer.
    assert next(done for done in runs if done.code == 0).out.count("no answer within") == 1


@pytest.mark.slow
def test_compare_runs_the_definitions_until_they_pass_their_budget(command):
    def ran(*argv):
        return json.loads(command("compare", *argv, "--json").out)["ran"]

    assert ran("a|ab", "ab") == {"ecma": "spec", "posix": "derivative"}
    assert command("compare", "a|ab", "ab").out.splitlines()[-1] == (
        "JavaScript ran on the transcription of ECMA-262. POSIX ran on the derivative engine."
    )
    hard = "(a|a)*(b|bc)", "a" * 40 + "!bc"
    assert ran(*hard) == {"ecma": "auto", "posix": "derivative"}
    assert "as the transcription of ECMA-262 passed its budget" in command("compare", *hard).out
    assert json.loads(command("compare", *hard, "--json").out)["ecma"]["span"] == [41, 42]
    assert ran("a{5000}", "a" * 5000)["posix"] == "auto"
    Path("texts").write_text(f"b\n{hard[1]}\n")
    assert " in 1 of 2 searches, as the " in command("compare", hard[0], "--texts", "texts").out
    assert ran(hard[0], "--texts", "texts")["ecma"] == {"spec": 1, "auto": 1}


@pytest.mark.parametrize(
    "argv",
    [
        ["match", "a|ab", "ab"],
        ["compare", "a|ab", "ab"],
        ["diverge", "a|ab", "--groups"],
        ["trace", "a|ab", "ab"],
        ["automaton", "a|ab"],
        ["parse", "a|ab"],
        ["grep", "-w", "a|ab", "rules"],
        ["lex", "rules"],
    ],
    ids=lambda argv: argv[0],
)
def test_a_pattern_is_parsed_once(command, monkeypatch, argv):
    read, original = [], Ecma.read
    monkeypatch.setattr(Ecma, "read", lambda *a: read.append(a[1]) or original(*a))
    Path("rules").write_text("x a|ab\n")
    assert (command(*argv, stdin=b"ab").code, read) == (0, ["a|ab"])


def test_an_audit_goes_past_a_bad_pattern(command):
    Path("patterns").write_text("a|ab\n\n(\n(a)\\1\nb\n")
    Path("texts").write_text("ab\nb\n")
    done = command("compare", "--patterns", "patterns", "--texts", "texts", "--html", "page.html")
    assert done.code == 2
    assert "patterns:3: unterminated group" in done.err
    assert done.out.splitlines()[-1] == "4 patterns on 2 texts: 1 differ, 5 agree, 1 bad pattern"
    assert "a|ab" in Path("page.html").read_text()
    assert command("compare", "a|ab", "--texts", "texts", "--check").code == 1
    summary = json.loads(command("diverge", "--patterns", "patterns", "--json").out)["summary"]
    assert summary == {"patterns": 4, "diverge": 1, "same": 1, "undecided": 0, "errors": 2}
    assert "patterns:4: a backreference" in command("diverge", "--patterns", "patterns").err


def test_compare_where_only_one_side_matches(command):
    done = command("compare", r"(a)?b\1", "xb", "--html", "page.html", "--check")
    assert done.code == 1
    assert 'match    "b" at 1-2  no match  differs' in done.out
    assert "under POSIX it fails" in done.out
    assert done.out.endswith("POSIX ran on the defining rules.\n")
    assert "no match" in Path("page.html").read_text(encoding="utf-8")
    later = command("compare", r"(a)?b\1|c", "bxc").out
    assert "text        bxc\nJavaScript  ^\nPOSIX         ^\n" in later


def test_diverge(command):
    assert 'differ on "ab"' in command("diverge", "a|ab").out
    assert "Proved" in command("diverge", "ab|a").out
    assert "Undecided" in command("diverge", "(?=(a)|b)b", "--groups").out
    assert [command("diverge", pattern, "--check").code for pattern in ("a|ab", "ab|a")] == [1, 0]


@pytest.mark.parametrize(
    ("a", "b", "relation"),
    [
        ("aa*", "a+", "equal"),
        ("a+", "a*", "narrower"),
        ("a*", "a+", "wider"),
        ("a", "b", "neither"),
    ],
)
def test_equiv(command, a, b, relation):
    assert json.loads(command("equiv", a, b, "--json").out)["relation"] == relation
    done = command("equiv", a, b, "--check")
    assert (done.code, relation in done.out.lower()) == (int(relation != "equal"), True)


def test_lex(command):
    Path("rules").write_text("# Not maximal munch.\nx ab\ny\ta\nz   bc\n")
    assert (
        command("lex", "rules", stdin=b"abc\n").out
        == 'y  "a" at 0-1, line 1, column 1\nz  "bc" at 1-3, line 1, column 2\n'
    )
    assert json.loads(command("lex", "rules", "--json", stdin=b"a").out)["tokens"] == [
        {"kind": "y", "text": "a", "start": 0, "end": 1, "line": 1, "column": 1}
    ]
    done = command("lex", "rules", stdin=b"ab?")
    assert (done.code, "line 1, column 3" in done.err) == (1, True)
    for rules in ("x a\nonly-a-kind\n", "x a\ny (\n"):
        Path("rules").write_text(rules)
        assert "rules:2:" in command("lex", "rules").err


@pytest.mark.parametrize(
    ("rules", "text", "tokens"),
    [
        (r"comment //[^\n]*\n", "//a\n//b", ["//a\n", "//b\n"]),
        (r"comment //[^\n]*\n" "\nother [^]", "a//b", ["a", "//b\n"]),
        (r"comment //.*(?=\n)" "\nother [^]", "//b", ["//b", "\n"]),
        (r"comment //.*$" "\nother [^]", "//b", ["//b"]),
        ("name \\w+\nlast end\\n\nspace \\s", "end", ["end\n"]),
        ("name \\w+\nspace \\s+", "a b  ", ["a", " ", "b", "  "]),
        ("name \\w+\nspace \\s+", "a", ["a"]),
    ],
)
def test_lex_keeps_the_last_line_ending_where_the_rules_need_it(command, rules, text, tokens):
    Path("rules").write_text(rules)
    for saved in (f"{text}\n", f"{text}\n".replace("\n", "\r\n"), text):
        found = json.loads(command("lex", "rules", "--json", stdin=saved.encode()).out)["tokens"]
        assert [token["text"] for token in found] == tokens


def test_lex_warns_of_its_rules(command):
    Path("rules").write_text("tag <.*?>\nnever <a>\n")
    done = command("lex", "rules", stdin=b"<a>")
    assert (done.code, done.err.count("ecmare: warning: the rule for ")) == (0, 2)


def test_a_text_can_be_read_as_it_is(command):
    Path("rules").write_text("any [^]+\n")
    Path("text").write_bytes("\ufeffa\r\nb\r\n".encode())
    for argv in (["lex", "rules", "text"], ["match", "[^]+", "--file", "text"]):
        assert r'"\ufeffa\r\nb\r\n" at 0-7' in command(*argv, "-U").out
        assert r'"a\nb" at 0-3' in command(*argv).out


def test_a_check_passes_only_on_a_proof(command, monkeypatch):
    monkeypatch.setattr("ecmare.support.limits.ANALYSIS_BUDGET", 3000)
    hard = "[ab]*a[ab]{16}(c|d*)"
    Path("patterns").write_text(f"a\n{hard}\n")
    for argv in ([hard], ["--patterns", "patterns"]):
        done = command("diverge", *argv, "--check")
        assert (done.code, "Undecided" in done.out, command("diverge", *argv).code) == (1, True, 0)


def test_a_check_fails_on_a_divergence_that_lies_deep(command):
    done = command("diverge", "[ab]*a[ab]{16}(c|cd)", "--check")
    assert (done.code, f'"{"a" * 17}cd", and on no shorter' in done.out) == (1, True)


def test_an_empty_list_is_an_error(command):
    Path("blank").write_text("\n \n")
    Path("empty").write_text("")
    for argv in (
        ["diverge", "--patterns", "blank"],
        ["compare", "--patterns", "empty", "a"],
        ["compare", "a", "--texts", "empty"],
    ):
        done = command(*argv, "--check")
        assert (done.code, "there are no" in done.err) == (2, True)


def test_trace(command):
    steps = json.loads(command("trace", "(a|ab)c", "xabc", "--json").out)["steps"]
    kinds = [(step["kind"], step["position"]) for step in steps if step["kind"] not in ("", "fail")]
    assert kinds == [
        ("attempt", 0),
        ("backtrack", 0),
        ("attempt", 1),
        ("backtrack", 1),
        ("match", 4),
    ]
    assert steps[-1]["captures"] == [[1, 3]]
    assert [step["span"] for step in steps if step["section"] == "22.2.2.7.1"][-3:] == [
        [3, 4],
        [4, 5],
        [6, 7],
    ]
    assert "22.2.2.3.1" in command("trace", "a*b", "aa").out
    done = command("trace", "(a*)*b", "a" * 40, "--max-steps", "30")
    assert (len(done.out.splitlines()), "cut at 30 steps" in done.out) == (32, True)
    steps = json.loads(command("trace", "ab*c", "abc", "--semantics", "posix", "--json").out)[
        "steps"
    ]
    assert [step["title"] for step in steps] == ["ab*c", "b*c", "b*c", "ε"]


def test_automaton(command):
    def graph(*argv):
        data = json.loads(command("automaton", *argv, "--json").out)
        return [(node["label"], node["accepts"]) for node in data["nodes"]], data["edges"]

    assert graph("a|ab") == ([("a|ab", None), ("ε|b", "always")], [[0, 1, "a"]])
    assert graph("a|ab", "--semantics", "posix")[1] == [[0, 1, "a"], [1, 2, "b"]]
    assert graph(r"\d+$")[0][1] == (r"\d*$", "$")
    assert graph("(?=ab).")[1] == [[0, 1, "(?=ab)."]]
    assert [
        len(graph("[ab]*a[ab]{3}", *mode)[0]) for mode in (["--nfa"], ["--semantics", "posix"])
    ] == [5, 16]
    assert "--max-states" in command("automaton", "[ab]*a[ab]{20}").err


def test_automaton_draws_transition_regexes_and_their_bound(command):
    def graph(*argv):
        return json.loads(command("automaton", "--symbolic", *argv, "--json").out)

    data = graph("ab*")
    labels = [node["label"] for node in data["nodes"]]
    assert sorted((labels[a], label, labels[b]) for a, b, label in data["edges"]) == [
        ("(?=a)", "yes", "b*"),
        ("(?=b)", "yes", "b*"),
        ("ab*", "δ", "(?=a)"),
        ("b*", "δ", "(?=b)"),
    ]
    assert "2 transition regexes; the bound from 3 pieces is 2^3 = 8." in (
        command("automaton", "--symbolic", "ab*").out
    )
    assert [graph("[ab]*a[ab]{3}")[key] for key in ("transition_regexes", "pieces")] == [16, 13]
    assert "(?=.*x)" in [node["label"] for node in graph("(?=.*x)a")["nodes"]]
    assert graph("~(?:.*abcdefghijklmnop)", "--syntax", "boolean")["pieces"] is None
    assert "--max-states" in command("automaton", "--symbolic", "a{600}").err
    assert "exclude each other" in command("automaton", "--symbolic", "--nfa", "a").err


def test_automaton_as_svg_keeps_labels_as_text(command):
    require(shutil.which("dot"), "Graphviz")
    pattern = r'<b>"\\n&amp;' + "\x1b\ud800"
    assert command("automaton", pattern, "-o", "tips.svg").code == 0
    tips = (
        node.get("{http://www.w3.org/1999/xlink}title")
        for node in ElementTree.parse("tips.svg").iter()
    )
    assert r'<b>"\\n\&amp;\x1b\ud800' in tips
    assert command("automaton", pattern, "--labels", "terms", "-o", "out.svg").code == 0
    labels = [
        node.text for node in ElementTree.parse("out.svg").iter("{http://www.w3.org/2000/svg}text")
    ]
    assert r'<b>"\\n\&amp;\x1b\ud800' in labels


def test_automaton_without_graphviz(command, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "install graphviz" in command("automaton", "a", "--format", "svg").err


def test_parse(command):
    assert command("parse", "a+").out.split() == [
        "Disjunction",
        "Alternative",
        "Quantified",
        "form=+",
        "min=1",
        "greedy=True",
        "Character",
        '"a"',
    ]
    assert command("parse", "(" * 1000 + ")" * 1000).code == 0
    require((FOLDER / "node_modules").is_dir(), "`npm install` in parser/")
    native = command("parse", "(a)|b", "--json")
    assert (native.code, "Disjunction" in native.out) == (0, True)
    assert command("parse", "(a)|b", "--json", "--parser", "regexp-tree") == native


# grep prints lines as they are, as GNU grep does, and the other three take no pattern as an operand.
@pytest.mark.parametrize("name", sorted(COMMANDS.keys() - {"grep", "lex", "audit", "fuzz"}))
def test_patterns_and_texts_stay_text_in_the_terminal(command, name):
    rest = {
        **dict.fromkeys(["match", "compare", "trace"], (NASTY,)),
        "equiv": ["a"],
        "translate": ["--to", "python"],
    }.get(name, [])
    pattern = NASTY.replace("[", r"\[")
    for each in (f"|{pattern}", f"(?:{pattern})+$"):
        done = command(name, each, *rest)
        assert (done.code, bool(done.out)) == (0, True)
        assert (done.out + done.err).replace("\n", "").isprintable()
    error = command(name, f"({pattern}", *rest).err
    assert ("unterminated group" in error, r"\x1b" in error) == (True, True)
    assert error.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("argv", "words"),
    [
        ([], "a command is needed"),
        (["nope"], "unknown command"),
        (["match", "a"], "missing TEXT"),
        (["match", "a", "b", "c"], "unexpected operand"),
        (["match", "-x", "b"], "put --"),
        (["match", "(?P<n>a)", "a"], "Python's spelling"),
        (["match", "a", "a", "--flags", "x"], "invalid flag"),
        (["match", "a", "--file", "absent"], "absent: No such file"),
        (["match", "a", "--file", ".", "--encoding", "utf-8"], "directory"),
        (["match", "a", "--file", "-", "--encoding", "nope"], "unknown encoding"),
        (["match", "a", "a", "--timeout", "-1"], "timeout"),
        (
            ["match", r"^(a*)(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6b", "a" * 99, "--timeout", "0.05"],
            "timeout",
        ),
        (["compare", "a", "a", "--html", "no/such/folder"], "No such file"),
        (["translate", "a(?=b)", "--to", "ere"], "ERE cannot express a lookaround"),
        (["translate", "a"], "--to"),
        (["diverge", "a", "--between", "ecma"], "must be two of"),
        (["diverge", "(?<n>a)", "--between", "ecma,python"], "in Python: invalid group"),
        (["diverge", "a", "--between", "ere,bre", "--flags", "u"], "no flag u"),
        (["match", "a", "--file", "-", "--encoding", "idna"], "unknown encoding"),
        (["grep", "-E", "[:space:]"], "write [[:space:]]"),
        (["grep", "-E", "--engine", "derivative", r"(o)\1"], "--engine derivative cannot run"),
        (["grep", "-d", "some", "a"], "takes read, skip or recurse"),
        (["grep"], "a pattern is needed"),
        (["grep", "-Y", "a"], "not recognized"),
        (["grep", "-A", "x", "a"], "takes a number"),
    ],
)
def test_an_error_is_a_message_and_exit_code_2(command, argv, words):
    done = command(*argv)
    assert (done.code, done.out) == (2, "")
    assert words in done.err


def test_a_surprising_form_gets_a_warning(command):
    done = command("match", r"a\Z", "aZ")
    assert (done.code, "warning" in done.err) == (0, True)
    assert "edge of a word" in command("match", r"\<a\>", "a").err
    assert command("match", r"\p{L}", "a", "--flags", "u").err == ""


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_as_a_process_on_an_ascii_terminal(name):
    done = python("-m", "ecmare", *name.split(), "--help", env={"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stdout.startswith(b"usage: ecmare")) == (0, True)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("grep a <&-", b"(standard input): Bad file"),
        ("match a --file - <&-", b"(standard input): Bad file"),
        ("match a a >&-", b"standard output is closed"),
        ("grep a README.md >/dev/full", b"ecmare: No space left"),
    ],
)
def test_a_broken_standard_stream(line, words):
    script = f"{shlex.quote(sys.executable)} -m ecmare {line}"
    done = subprocess.run(["sh", "-c", script], capture_output=True, cwd=ROOT)
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize("encoding", ["cp1252", "ascii:replace", "utf-16"])
@pytest.mark.parametrize(
    ("argv", "written"),
    [
        (["translate", "Ж+é", "--flags", "u", "--to", "ere"], "Ж+é\n"),
        (
            ["translate", "Ж", "--flags", "u", "--to", "python", "--as", "code"],
            're.compile(r"Ж")\n',
        ),
        (["examples", "Ж|é"], "é\nЖ\n"),
        (["match", "Ж", "Ж"], 'match  "Ж" at 0-1\n'),
    ],
)
def test_output_is_utf8_in_any_encoding_of_the_locale(argv, written, encoding):
    done = python("-m", "ecmare", *argv, env={"PYTHONIOENCODING": encoding})
    assert (done.returncode, done.stdout) == (0, written.encode())


def test_a_result_that_utf8_cannot_hold_is_an_error_and_is_not_altered():
    words = "-m", "ecmare", "translate", r"\u{d800}", "--flags", "u", "--to", "ere"
    done = python(*words)
    assert (done.returncode, done.stdout) == (2, b"")
    assert b"U+D800, a lone surrogate" in done.stderr
    assert json.loads(python(*words, "--json").stdout)["translation"] == "\ud800"
    listed = python(*words[:3], *words[4:], "--patterns", "-", input=b"a\n\\u{d800}\nb\n")
    assert (listed.returncode, listed.stdout) == (2, b"a\n\nb\n")


@pytest.mark.parametrize(
    ("pattern", "text"),
    [(r"\Bhi\B", "ahia"), ("a(?=b)", "ab"), (r"(?<=(x))\1", "xx"), ("a^", None)],
)
def test_examples_shows_where_a_search_succeeds_if_no_text_matches_in_full(command, pattern, text):
    done = command("examples", pattern)
    found = f' A search succeeds in "{text}".' if text else ""
    assert (done.code, done.out, done.err) == (1, "", f"No text matches in full.{found}\n")
    assert json.loads(command("examples", pattern, "--json").out).get("found_in") == text


@pytest.mark.parametrize("number", [2**63, 10**400], ids=["word", "float"])
@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("examples a -n", 0),
        ("examples a --max-length", 0),
        ("examples a --min-length", 2),
        ("examples a --seed", 0),
        ("examples a --timeout", 0),
        ("trace a a --max-steps", 0),
        ("trace a a --brief --max-steps", 0),
        ("automaton a --max-states", 0),
        ("automaton a --format svg -o a.svg --timeout", 0),
        ("match a a --parser regexp-tree --timeout", 0),
        ("compare a a --engines --timeout", 0),
        ("audit . --timeout", 0),
        ("grep a /dev/null -m", 1),
        ("grep a /dev/null -C", 1),
    ],
)
def test_a_huge_number_is_taken_or_refused_plainly(command, line, code, number):
    if "svg" in line:
        require(shutil.which("dot"), "Graphviz")
    if "regexp-tree" in line:
        require_node()
    assert command(*line.split(), number).code == code
