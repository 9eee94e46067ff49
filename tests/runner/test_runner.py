"""The Test262 runner, on a small suite in Test262's format."""

import gzip
import json

import pytest

import ecmare
from test262 import verdicts
from test262.host import Host
from test262.referee import Referee, Settings
from tests.support import ROOT, python, require_node

HARNESS = {
    "sta.js": "function Test262Error(message) { this.message = message; }\n"
    'function $DONOTEVALUATE() { throw "must not run"; }',
    "assert.js": "function same(a, b) { if (a !== b) throw new Test262Error(`${a} is not ${b}`); }",
    "helper.js": "var helped = true;",
    "doneprintHandle.js": "function $DONE(e) { "
    'print(e ? "Test262:AsyncTestFailure" : "Test262:AsyncTestComplete"); }',
}
NEGATIVE = "negative:\n  phase: parse\n  type: SyntaxError"
STRICT = "(function () { return !this; })()"
#: A name, front matter, a body, and the status that it must get.
TESTS = [
    ("exec", "", 'same(/a|ab/.exec("ab")[0], "a");', "passed"),
    (
        "methods",
        "",
        'same("abab".replace(/a|ab/g, "-"), "-b-b"); same("1ab2".split(/a|ab/)[1], "b2");',
        "passed",
    ),
    ("indices", "", 'same(/(?<n>b|bc)/d.exec("😀bc").indices.groups.n[1], 3);', "passed"),
    (
        "constructor",
        "",
        'try { new RegExp("("); same(1, 2); } catch (e) { same(e.constructor, SyntaxError); }',
        "passed",
    ),
    (
        "compile",
        "",
        'var r = /x/; r.compile("b", "g"); r.test("ab"); same(r.lastIndex, 2);',
        "passed",
    ),
    ("realm", "", 'same($262.createRealm().global.RegExp("a").test("a"), true);', "passed"),
    ("includes", "includes:\n  - helper.js", 'same(/a/.test("a"), helped);', "passed"),
    ("only-strict", "flags: [onlyStrict]", f'same(/a/.test("a"), {STRICT});', "passed"),
    ("no-strict", "flags: [noStrict]", f'same(/a/.test("b"), {STRICT});', "passed"),
    (
        "raw",
        "flags: [raw]",
        'if (!/a/.test(typeof same + "a") || typeof same !== "undefined") throw 1;',
        "passed",
    ),
    ("async", "flags: [async]", 'Promise.resolve().then(() => $DONE(!/a/.test("a")));', "passed"),
    ("literal", NEGATIVE, "$DONOTEVALUATE();\n// Not /this/.\n/(?<a>.)(?<a>.)/;", "passed"),
    ("runtime-error", "negative:\n  phase: runtime\n  type: SyntaxError", 'RegExp("*");', "passed"),
    ("sweep", "", 'same(/^b/y.test("a".repeat(200000)), false);', "passed"),
    (
        "flags",
        "",
        'try { RegExp("a", "gg"); throw 1; } catch (e) { same(e.name, "SyntaxError"); }',
        "passed",
    ),
    ("never-run", "", "if (false) /(?<a>.)/; same(4 / 2 / 1, `${2 / 1}` / 1);", "passed"),
    ("evaluated", "", '(function (local) { same(eval("/a/, local"), 1); })(1);', "passed"),
    ("bad-eval", "negative:\n  phase: runtime\n  type: SyntaxError", 'eval("/" + "(/");', "passed"),
    ("test", "", 'same(/a/.test("a"), true);', "passed"),
    ("match", "", 'same("aa".match(/a/g).length, 2); same("ba".match(/a/).index, 1);', "passed"),
    ("match_all", "", 'same([..."aba".matchAll(/(?<n>a)/g)][1].groups.n, "a");', "passed"),
    ("replace", "", 'same("ab".replace(/(?<n>b)/, (m, p, i, s, g) => g.n + i), "ab1");', "passed"),
    ("search", "", 'same("ab".search(/b/), 1);', "passed"),
    ("split", "", 'same("a-b".split(/(-)|,/, 2)[1], "-");', "passed"),
    ("own-exec", "", 'var r = /a/; r.exec = () => null; same(r.test("a"), false);', "passed"),
    ("surroundings", NEGATIVE, "$DONOTEVALUATE();\n/a/ = = 1;", "host_only"),
    ("no-match", "", "same(RegExp.length, 2);", "host_only"),
    ("lexical", NEGATIVE, "$DONOTEVALUATE();\n/a\n/;", "host_only"),
    ("both-modes", "", f'same(/a/.test("b"), {STRICT});', "host_failed"),
    ("legacy", "features: [legacy-regexp]", "same(1, 2);", "skipped"),
]


@pytest.fixture
def suite(tmp_path):
    require_node()
    files = {f"harness/{name}": source for name, source in HARNESS.items()}
    for name, matter, body, _ in TESTS:
        files[f"test/built-ins/RegExp/{name}.js"] = (
            f"/*---\ndescription: a test\n{matter}\n---*/\n{body}\n"
        )
    files["test/built-ins/Array/outside.js"] = "throw 1;"
    for name, source in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(source, encoding="utf-8")
    return tmp_path


def run(suite, *options):
    done = python("-m", "test262", suite, "--json", suite / "report.json", *options, cwd=ROOT)
    report = json.loads((suite / "report.json").read_text())
    return (
        done.returncode,
        report,
        {t["test"].split("/")[-1][:-3]: t["status"] for t in report["tests"]},
    )


def test_each_kind_of_test_gets_its_status(suite):
    code, report, statuses = run(suite, "--jobs", "2")
    assert statuses == {name: status for name, _, _, status in TESTS}
    assert [report[key] for key in ("passed", "failed", "skipped", "host_only", "host_failed")] == [
        25,
        0,
        1,
        3,
        1,
    ]
    assert code == 0


def test_spec_leaves_sweeps_to_an_option(suite):
    assert run(suite, "--engine", "spec", "--filter", "sweep", "--filter", "/exec")[2] == {
        "sweep": "left_out",
        "exec": "passed",
    }
    assert run(suite, "--engine", "spec", "--filter", "sweep", "--sweeps")[2] == {"sweep": "passed"}


def test_the_wrong_semantics_fails(suite):
    code, report, statuses = run(suite, "--semantics", "posix")
    assert code == 1
    assert {name for name, status in statuses.items() if status == "failed"} == {
        "exec",
        "methods",
        "indices",
    }
    assert {test["cause"] for test in report["tests"]} == {None, "alternative-order"}


class Contrary(Referee):
    """An engine that is wrong on purpose."""

    def call(self, method, source, flags, last_index, text, args):
        found = super().call("test", source, flags, last_index, text, [])["result"]
        return super().call(method, "[]" if found else "[^]", flags, last_index, text, args)

    def syntax_error(self, source, flags):
        return None if super().syntax_error(source, flags) else "wrong"


class Lax(Referee):
    """An engine that finds no pattern invalid."""

    def syntax_error(self, source, flags):
        super().syntax_error(source, flags)


@pytest.fixture
def status_of(suite):
    host = Host()
    yield (
        lambda name, referee=Referee: (
            verdicts.judge(suite, f"built-ins/RegExp/{name}.js", host, referee(Settings())).status
        )
    )
    host.close()


def test_an_engine_that_is_wrong_on_purpose_passes_nothing(status_of):
    for name, _, _, status in TESTS:
        expected = "failed" if status in ("passed", "host_failed") else status
        assert status_of(name, Contrary) == expected, name


def test_v8_has_no_say_in_what_is_invalid(status_of):
    failed = {name for name, *_ in TESTS if status_of(name, Lax) == "failed"}
    assert failed == {"constructor", "literal", "runtime-error", "flags", "bad-eval"}


@pytest.mark.parametrize("method", ["test", "match", "match_all", "replace", "search", "split"])
def test_each_method_is_ecmares(status_of, monkeypatch, method):
    monkeypatch.delattr(ecmare.RegExp, method)
    assert (status_of(method), status_of("own-exec")) == ("failed", "passed")


def test_vectors_are_made_from_a_checkout(suite, tmp_path):
    done = python("-m", "tools.vectors", tmp_path / "out", "--test262", suite, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    searches, checks = (
        list(
            map(
                json.loads,
                gzip.decompress((tmp_path / f"out/vectors/{name}").read_bytes()).splitlines(),
            )
        )
        for name in ("test262-exec.jsonl.gz", "test262-syntax.jsonl.gz")
    )
    row = {"pattern": "(?<n>b|bc)", "flags": "d", "input": "😀bc", "start": 0}
    answer = {"spans": [[2, 3], [2, 3]], "named": {"n": [2, 3]}}
    assert {"test": "built-ins/RegExp/indices.js", **row, **answer} in searches
    assert {(c["pattern"], c["flags"]) for c in checks if not c["valid"]} == {
        ("(", ""),
        ("*", ""),
        ("(?<a>.)(?<a>.)", ""),
        ("a", "gg"),
    }


def test_a_test_that_hangs_fails(suite):
    (suite / "test/built-ins/RegExp/exec.js").write_text("for (;;);")
    assert run(suite, "--filter", "/exec", "--timeout", "1")[2] == {"exec": "failed"}


@pytest.mark.parametrize("options", [["--engine", "nope"], ["--filter", "no such test"]])
def test_bad_input_gets_a_message(suite, options):
    for argv in ([suite, *options], [suite / "absent"]):
        done = python("-m", "test262", *argv, cwd=ROOT)
        assert (done.returncode, done.stderr.startswith(b"test262: ")) == (2, True)
