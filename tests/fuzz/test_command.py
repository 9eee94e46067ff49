"""The command, with engines in child processes."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from ecmare.cli.output.differences import trace_command
from ecmare.fuzz.protocol import Case
from ecmare.support.nodejs import find_node
from tests.support import ROOT, require, require_node

pytestmark = pytest.mark.pure
PATIENT = ("--timeout", "60")


def adapter(*fault):
    return shlex.join([sys.executable, str(ROOT / "tests/fuzz/planted.py"), *fault])


def write_cases(*cases):
    Path("cases").write_text("".join(json.dumps(Case(*each)._asdict()) + "\n" for each in cases))
    return "--replay", "cases"


@pytest.fixture
def fuzz(command):
    def run(fault, *options):
        done = command("fuzz", "--command", adapter(fault), "--json", *PATIENT, *options)
        return json.loads(done.out) | {"code": done.code}

    return run


def test_an_honest_adapter(fuzz):
    report = fuzz("none", "--cases", 500)
    assert (report["differences"], report["code"], report["cases"] > 500) == ([], 0, True)


def test_the_report_and_its_saved_cases(command, fuzz):
    options = "--cases", 500, "--save", "saved", *PATIENT
    done = command("fuzz", "--command", adapter("no flag y"), *options)
    assert done.out.splitlines()[1:5] == [
        '  run       new RegExp("a", "y").exec("ba")',
        "  expected  null",
        '  got       ["a"] at index 1',
        "  steps     ecmare trace --flags y a ba",
    ]
    first = json.loads((saved := Path("saved").read_text()).splitlines()[0])
    assert first == {"version": 1, **Case("a", "y", "ba")._asdict(), "expected": {"spans": None}}
    again = fuzz("no flag y", "--replay", "saved", "--save", "saved")
    assert (again["code"], again["differences"][0]["got"]) == (1, {"spans": [[1, 2]]})
    assert fuzz("none", "--replay", "saved", "--save", "saved")["code"] == 0
    assert (done.code, Path("saved").read_text()) == (1, saved)
    assert fuzz("no flag y", "--cases", 500, "--without", "y")["code"] == 0


@pytest.mark.slow
def test_a_crash_is_shrunk_and_the_run_goes_on(command, fuzz):
    report = fuzz("crash", "--cases", 150)
    (crash,) = report["differences"]
    assert (crash["kind"], len(crash["pattern"]), report["cases"] > 150) == ("crash", 5, True)
    shown = command("fuzz", "--command", adapter("crash"), *write_cases(["(?<!a+)"]), *PATIENT).out
    assert r"it ended with exit code 7: OSError: out of \x1B[31mluck".lower() in shown.lower()


@pytest.mark.parametrize(
    ("fault", "options", "got"),
    [
        ("hang", ["--timeout", 0.5], {"hang": "no reply in 0.5 s"}),
        ("memory", ["--memory", 50], {"crash": "it took more than 50 MB, and was stopped"}),
    ],
)
def test_the_limits(fuzz, fault, options, got):
    require(sys.platform == "linux", "Linux")
    report = fuzz(fault, *write_cases(["(?<!a+)"], ["(?<!b+)"]), *options)
    assert [each["got"] for each in report["differences"]] == [got, got]


@pytest.mark.slow
def test_a_crash_that_needs_earlier_requests_is_kept(fuzz):
    (crash,) = fuzz("weary", "--cases", 90)["differences"]
    assert (crash["kind"], crash["recurs"]) == ("crash", False)


def test_a_feature_that_is_lacking_is_one_difference(fuzz):
    report = fuzz("lacks", "--cases", 500)
    assert [each["lacks"] for each in report["differences"]] == ["lookbehind"]
    assert report["without"] == ["d", "lookbehind"]


@pytest.mark.parametrize(
    "line",
    [
        *("", "hello", "[]", "{}", '{"error": 1}', '{"spans": []}', '{"spans": [null]}'),
        *('{"spans": [[0, 1], [-1, -1]]}', '{"spans": [[0, true]]}', '{"spans": [[0, 1, 2]]}'),
        *('{"spans": [[0, 1]], "error": "x"}', '{"spans": null}\n{"spans": null}'),
    ],
)
def test_a_broken_protocol_is_an_error(command, line):
    done = command("fuzz", "--command", adapter("says", line), "--cases", 2000, *PATIENT)
    assert (done.code, "broke the protocol" in done.err, "sent  {" in done.err) == (2, True, True)


@pytest.mark.parametrize(
    ("argv", "words"),
    [
        ([], "missing ENGINE"),
        (["v9"], "unknown engine"),
        (["node", "--command", "x"], "not both"),
        (["--command", ""], "is empty"),
        (["--command", "'"], "quotation"),
        (["--command", "./nowhere"], "cannot run ./nowhere"),
        (["--command", f"{shlex.quote(sys.executable)} -c 1/0"], "ZeroDivisionError"),
        (["--command", "x", "--without", "loops"], "unknown feature 'loops'"),
        (["--command", "x", "--timeout", "nan"], "more than 0"),
        (["--command", "x", "--replay", "nowhere"], "No such file"),
        (["--command", "x", "--replay", "notes"], "notes:1: a case must be"),
        (["--command", "x", "--replay", "newer"], "reads version 1, not 2"),
        (["--command", "x", "--save", "notes"], "notes:1: a case must be"),
        (["--command", "x", "--test262", "notes"], "notes"),
    ],
)
def test_bad_input(command, argv, words):
    Path("notes").write_text("mine")
    Path("newer").write_text('{"version": 2}')
    done = command("fuzz", *argv)
    assert (done.code, words in done.err, Path("notes").read_text()) == (2, True, "mine")


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_child_outlives_the_command(tmp_path, number):
    require(sys.platform == "linux", "Linux")
    os.mkfifo(pipe := tmp_path / "pids")
    script = f"trap '' INT TERM HUP; sleep 600 & echo $$ $! > {shlex.quote(str(pipe))}; wait"
    argv = [sys.executable, "-m", "ecmare", "fuzz", "--command", shlex.join(["sh", "-c", script])]

    def as_on_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(argv, stderr=subprocess.PIPE, preexec_fn=as_on_a_terminal) as process:
        pids = pipe.read_text().split()
        process.send_signal(number)
        assert process.stderr.read() == b""
    for _ in range(6000):
        if not any(map(is_running, pids)):
            break
        time.sleep(0.01)
    assert (len(pids), [pid for pid in pids if is_running(pid)]) == (2, [])


@pytest.mark.parametrize(
    "case",
    [Case("-'", "gy", "-'"), Case('"\\\\\0\ud83d\n', "", '"\\\0\ud83d\n'), Case("", "v", "")],
)
def test_the_trace_command_runs_the_same_case(command, case):
    done = command("trace", "--json", *shlex.split(trace_command(case))[2:])
    assert json.loads(done.out)["match"]["text"] == case.text


ASSERT = """const strict = require("assert/strict");
const assert = { throws: (kind, f) => strict.throws(f, kind), sameValue: strict.equal,
  notSameValue: strict.notEqual, compareArray: (a, b) => strict.deepEqual([...a], b) };"""


def test_the_javascript_runs(command):
    """Node.js passes each test, and one for a wrong expectation would fail."""
    require_node()
    cases = [["(a)|(b)", "", "\n😀b"], ["(?<=(a))a", "", "aa"], ["x", "u", "\ud83d"], ["(", "v"]]
    script = "import sys\nfor _ in sys.stdin: print('{\"spans\": [[1, 2], [1, 2]]}', flush=True)"
    engine = shlex.join([sys.executable, "-c", script])
    options = *write_cases(*cases), "--test262", "out", "--json", *PATIENT
    differences = json.loads(command("fuzz", "--command", engine, *options).out)["differences"]
    tests = [path.read_text() for path in Path("out").iterdir()]
    assert (len(tests), sum("regexp-match-indices, regexp-lookbehind" in t for t in tests)) == (
        4,
        1,
    )
    lines = [
        f"try {{ print({d['javascript']}) }} catch (e) {{ print(e.name) }}" for d in differences
    ]
    program = [ASSERT, *tests, "function print(x) { console.log(JSON.stringify(x)) }", *lines]
    printed = subprocess.check_output([find_node(), "-e", "\n".join(program)], text=True)
    assert printed.split() == ['["b",null,"b"]', "[[1,2],[0,1]]", "null", '"SyntaxError"']
