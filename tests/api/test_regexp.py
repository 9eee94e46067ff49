import json
import subprocess
import sys
from collections import Counter
from random import Random

import pytest

import ecmare
from ecmare import RegExp
from ecmare.fuzz.patterns import Features, random_pattern, random_text
from ecmare.support.nodejs import find_node
from tests.support import require_node

TEMPLATES = ["$&", "[$1|$2]", "$`$'", "$$1", "$01$10$0$", "$<g1>", "$<no>$<", "\ude00"]

IN_NODE = """
const shape = (m) => m && { all: [...m], index: m.index, groups: m.groups, indices: m.indices };
const calls = {
  exec: (r, s) => shape(r.exec(s)),
  test: (r, s) => r.test(s),
  match: (r, s) => { const m = s.match(r); return m && [...m]; },
  match_all: (r, s) => [...s.matchAll(r)].map(shape),
  search: (r, s) => s.search(r),
  replace: (r, s, t) => s.replace(r, t),
  replace_all: (r, s, t) => s.replaceAll(r, t),
  replace_by: (r, s) => s.replace(r, (...a) => `<${a.length}:${a[0]}:${a.find(Number.isInteger)}>`),
  split: (r, s, n) => s.split(r, n ?? undefined),
};
const requests = JSON.parse(require("fs").readFileSync(0, "utf8"));
const results = requests.map(([source, flags, start, name, ...rest]) => {
  const regexp = new RegExp(source, flags);
  regexp.lastIndex = start;
  try {
    return [calls[name](regexp, ...rest), regexp.lastIndex, regexp.source, regexp.flags];
  } catch (error) {
    return error.name;
  }
});
console.log(JSON.stringify(results, (_, value) => (value === undefined ? null : value)));
"""


def in_ecmare(engine, source, flags, start, name, text, *rest):
    def shape(m):
        return m and {"all": m, "index": m.index, "groups": m.groups, "indices": m.indices}

    def describe(*arguments):
        return f"<{len(arguments)}:{arguments[0]}:{next(a for a in arguments if type(a) is int)}>"

    regexp = RegExp(source, flags, engine=engine)
    regexp.last_index = start
    try:
        result = (
            regexp.replace(text, describe)
            if name == "replace_by"
            else getattr(regexp, name)(text, *rest)
        )
    except TypeError:
        return "TypeError"
    result = (
        shape(result)
        if name == "exec"
        else list(map(shape, result))
        if name == "match_all"
        else result
    )
    return json.loads(json.dumps([result, regexp.last_index, regexp.source, regexp.flags]))


def random_call(rng):
    flags = "".join(rng.sample("gym", rng.randint(0, 3))) + "d" + rng.choice(["", "u"])
    source = random_pattern(
        rng, Features(anchors=False, lookarounds="u" not in flags, backreferences=True, depth=2)
    )
    text = random_text(rng, Features()).replace("c", rng.choice(["c", "😀", "\n"]))
    name = rng.choice(
        [
            "exec",
            "test",
            "match",
            "match_all",
            "search",
            "replace",
            "replace_all",
            "replace_by",
            "split",
        ]
    )
    extra = {"split": [rng.choice([None, None, 0, 1, 3, -1])]}.get(name, [])
    extra = [rng.choice(TEMPLATES)] if name in ("replace", "replace_all") else extra
    # Where a start inside a pair leads is disputed; it has a test of its own.
    start = 0 if "u" in flags and "😀" in text else rng.randint(-1, len(text) + 1)
    return [source, flags, start, name, text, *extra]


@pytest.mark.parametrize("engine", ["auto", pytest.param("spec", marks=pytest.mark.pure)])
def test_every_method_against_node(engine):
    require_node()
    rng = Random(0)
    calls = [random_call(rng) for _ in range(4000)]
    calls += [[source, "", 0, "test", ""] for source in ("", "a/b[/]\\/", "\n\\\n\u2028", "\\\\/")]
    done = subprocess.run(
        [find_node(), "-e", IN_NODE],
        input=json.dumps(calls).encode(),
        capture_output=True,
        check=True,
    )
    answered = Counter()
    for call, expected in zip(calls, json.loads(done.stdout), strict=True):
        assert in_ecmare(engine, *call) == expected, call
        _, _, _, method, text, *_ = call
        no_match = map(repr, [None, False, -1, [], text, [text]])  # As text, since 0 equals False.
        answered[method] += expected != "TypeError" and repr(expected[0]) not in no_match
    assert len(answered) == 9
    assert min(answered.values()) > 50


def test_exec_counts_in_utf16_and_moves_last_index():
    regexp = RegExp.from_literal("/(?<x>b)(c)?/g")
    result = regexp.exec("😀b")
    assert (list(result), result.index, result.input, result.groups) == (
        ["b", "b", None],
        2,
        "😀b",
        {"x": "b"},
    )
    assert (result.indices, result.indices.groups) == ([(2, 3), (2, 3), None], {"x": (2, 3)})
    assert regexp.last_index == 3
    assert (regexp.exec("😀b"), regexp.last_index) == (None, 0)


@pytest.mark.parametrize("engine", ["auto", "spec"])
def test_under_u_a_start_inside_a_pair_is_a_start_at_the_pair(engine):
    regexp = RegExp(".", "uy", engine=engine)
    regexp.last_index = 1
    assert regexp.exec("😀").indices == [(0, 2)]


def test_on_spec_the_standards_own_steps_move_last_index():
    class Watched(RegExp):
        def __setattr__(self, name, value):
            if name == "last_index":
                writes.append((sys._getframe(1).f_code.co_name, value))
            super().__setattr__(name, value)

    writes = []
    regexp = Watched("b", "gu", engine="spec")
    writes.clear()
    assert [regexp.test("😀b") for _ in range(2)] == [True, False]
    assert writes == [("regexp_builtin_exec", 3), ("regexp_builtin_exec", 0)]


@pytest.mark.parametrize("literal", ["a", "/a", "//", "/[/", "/a\n/", "/a/x", "/a/gg", "/a\\/"])
def test_bad_literals(literal):
    with pytest.raises(ecmare.PatternError):
        RegExp.from_literal(literal)


def test_a_literal_may_hold_slashes():
    regexp = RegExp.from_literal(r"/[/]\//ig", semantics="posix")
    assert (str(regexp), regexp.match("//")) == (r"/[/]\//gi", ["//"])
