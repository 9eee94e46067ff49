import base64
import copy
import json
import pickle
import pickletools
import re
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest

import ecmare
from tests.support import shared_rows

#: Written by release 0.1.0. Every later release must open it.
FIRST_FORMAT = (
    b"cfunctools\npartial\np0\n(cecmare\ncompile\np1\ntp2\nRp3\n(g1\n(t(dp4\nVse"
    b"mantics\np5\nVposix\np6\nsVsyntax\np7\nVere\np8\nsVengine\np9\nVauto\np10\ns"
    b"Vparser\np11\nVnative\np12\nsVtimeout\np13\nF2.5\nsNtp14\nb(Va|ab\np15\nVi"
    b"\np16\ntp17\nRp18\n."
)
PUBLIC_MODULES = {"ecmare", "ecmare.regexp", "ecmare.values"}


def test_the_first_format_opens():
    pattern = pickle.loads(FIRST_FORMAT)
    assert pattern == ecmare.compile("a|ab", "i", semantics="posix", syntax="ere", timeout=2.5)
    assert pattern.search("AB")[0] == "AB"


def raised(call):
    with pytest.raises(ecmare.Error) as caught:
        call()
    return caught.value


def described(value):
    """Return all that a user can see of a value."""
    if isinstance(value, ecmare.Lexer):
        return value.__reduce__()[1], value.__reduce__()[0].keywords
    if isinstance(value, ecmare.RegExp):
        return repr(value), value.last_index, copy.copy(value).exec("aa")
    if isinstance(value, ecmare.Comparison):
        return repr(value), value.text, value.cause, value.engines
    if isinstance(value, ecmare.WorstCase):  # A release had other words, and no advice.
        return value, value.text(3), bool(value.sentence), isinstance(value.hangs_at, int | None)
    shown = str(value) if isinstance(value, Exception) else value
    public = {k: v for k, v in getattr(value, "__dict__", {}).items() if not k.startswith("_")}
    return type(value), shown, public


def check_pickles(rows):
    assert len(rows) > 10
    for row in rows:
        made, old = eval(row["made_by"], globals() | {"re": re}), base64.b64decode(row["base64"])
        for data in (old, pickle.dumps(made)):
            assert described(pickle.loads(data)) == described(made), row["made_by"]
        assert modules_named(pickle.dumps(made)) <= PUBLIC_MODULES, row["made_by"]


def modules_named(data):
    words = (word for _, word, _ in pickletools.genops(data) if isinstance(word, str))
    return {word for word in words if word.startswith("ecmare")}


def test_each_kind_of_pickle_that_the_first_release_wrote_opens():
    lines = Path(__file__).with_name("pickles-0.1.0.jsonl").read_text().splitlines()
    check_pickles(list(map(json.loads, lines)))


@pytest.mark.parametrize("release", ["9f8f87c", "09897b6"])
@pytest.mark.filterwarnings("ignore::ecmare.DialectWarning")
def test_the_shared_pickles_open(release):
    check_pickles(shared_rows(f"vectors/pickles-{release}.jsonl"))


def test_a_worst_case_keeps_its_words_and_advice():
    worst = ecmare.worst_case("^(a+)+$")
    assert vars(pickle.loads(pickle.dumps(worst))) == vars(worst)


def test_every_public_class_and_function_pickles_under_its_public_name():
    for name in ecmare.__all__:
        if callable(value := getattr(ecmare, name)):
            home = set() if value is re.RegexFlag else {"ecmare"}  # That one is `re`'s own.
            assert modules_named(pickle.dumps(value)) == home, name


@pytest.mark.parametrize(
    "old_name",
    [
        "analysis.causes.Cause",
        "analysis.comparison.compare",
        "analysis.divergence.find_divergence",
        "analysis.examples.examples",
        *(f"analysis.languages.{name}" for name in ("difference", "distinguish", "example")),
        "backtracking.worst_case.worst_case",
        "escaping.escape",
        "functions.search",
        "porting.translation.translate",
    ],
)
def test_a_name_that_a_release_wrote_into_pickles_still_opens(old_name):
    module, _, name = f"ecmare.{old_name}".rpartition(".")
    assert pickle.loads(f"c{module}\n{name}\n.".encode()) is getattr(ecmare, name)


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickle_holds_only_the_arguments(protocol):
    pattern = ecmare.compile("(a)\ud800", "u", engine="derivative")
    before = pickle.dumps(pattern, protocol)
    pattern.search("a\ud800").groups()
    assert pickle.dumps(pattern, protocol) == before
    assert b"ecmare." not in before
    assert pickle.loads(before) == pattern


def test_patterns_and_their_errors_cross_a_process_pool():
    pattern = ecmare.compile("a|ab", semantics="posix")
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert list(pool.map(pattern.findall, ["ab", "aab"])) == [["ab"], ["a", "ab"]]
        assert pool.submit(ecmare.Lexer([("a", "a")]).tokenize, "a").result() == [("a", "a", 0, 1)]
        error = pool.submit(ecmare.compile, "a(?P<n>b)").exception()
        assert (error.pos, error.pattern) == (1, "a(?P<n>b)")
        assert "Python's spelling" in str(error)
        assert pool.submit(ecmare.Lexer([("a", "a")]).tokenize, "ab").exception().pos == 1
        slow = pool.submit(
            ecmare.findall, r"(a*)(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6b", "a" * 99 + "!b", timeout=0.05
        )
        assert isinstance(slow.exception(), ecmare.MatchTimeout)


def test_a_regexp_keeps_its_last_index():
    regexp = ecmare.RegExp("a", "g")
    regexp.test("ba")
    twin = pickle.loads(pickle.dumps(regexp))
    assert (str(twin), twin.last_index) == ("/a/g", 2)
