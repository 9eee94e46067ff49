"""The public test data in ../shared."""

from functools import cache

import pytest

import ecmare
from tests.support import POSIX_ENGINES, first_then_slow, needs_kernel, shared_rows, spans

PARTS = 8
PURE = [
    pytest.param("spec", marks=[pytest.mark.pure, pytest.mark.slow]),
    pytest.param("derivative", marks=pytest.mark.pure),
]


def exec_from(pattern, flags, text, start, **options):
    regexp = ecmare.RegExp(pattern, flags if "g" in flags else flags + "g", **options)
    regexp.last_index = start
    return regexp.exec(text)


@pytest.mark.parametrize("engine", ["auto", pytest.param("vm", marks=needs_kernel), *PURE])
def test_exec(engine):
    check_exec(engine, emoji=False)


@pytest.mark.parametrize(
    "engine",
    [
        "auto",
        pytest.param("vm", marks=needs_kernel),
        *(
            pytest.param(name, marks=[pytest.mark.pure, pytest.mark.slow])
            for name in ("spec", "derivative")
        ),
    ],
)
def test_exec_with_thousands_of_emoji_sequences(engine):
    check_exec(engine, emoji=True)


def check_exec(engine, emoji):
    rows, matched = shared_rows("vectors/test262-exec.jsonl.gz"), 0
    for row in (row for row in rows if ("Emoji" in row["pattern"]) == emoji):
        if engine == "derivative" and not ecmare.compile(row["pattern"], row["flags"]).linear:
            continue
        result = exec_from(row["pattern"], row["flags"], row["input"], row["start"], engine=engine)
        assert (result and [span and list(span) for span in result.indices]) == row["spans"], row
        if result and "named" in row:
            named = {name: span and list(span) for name, span in result.indices.groups.items()}
            assert named == row["named"], row
        matched += bool(result)
    assert matched > (10 if emoji else 1000)


@pytest.mark.parametrize("engine", ["auto", "spec", pytest.param("vm", marks=needs_kernel)])
def test_syntax(engine):
    rows = shared_rows("vectors/test262-syntax.jsonl.gz")
    assert min(sum(row["valid"] is valid for row in rows) for valid in (False, True)) > 250
    for row in rows:
        assert ecmare.is_valid(row["pattern"], row["flags"]) == row["valid"], row
        if row["valid"]:
            ecmare.compile(row["pattern"], row["flags"], engine=engine).search("")
        else:
            with pytest.raises(ecmare.PatternError, match=r"\^"):
                ecmare.compile(row["pattern"], row["flags"], engine=engine)


@cache
def every_character():
    return "".join(map(chr, range(0x110000)))


def sweeps():
    rows = shared_rows("vectors/test262-sweeps.jsonl.gz")
    assert sum(bool(row["checks"]) for row in rows) > 350
    return rows


def check_sweep(row, text, engine):
    for check in row["checks"]:
        found = ecmare.search(check["pattern"], text, check["flags"], engine=engine)
        assert bool(found) == check["matches"], (row["test"], check)


@needs_kernel
@pytest.mark.parametrize("part", first_then_slow(PARTS))
@pytest.mark.parametrize("engine", ["auto", "vm"])
@pytest.mark.thorough
def test_sweeps(engine, part):
    for row in sweeps()[part::PARTS]:
        check_sweep(row, "".join(every_character()[a : b + 1] for a, b in row["ranges"]), engine)


@pytest.mark.pure
@pytest.mark.slow
def test_sweeps_at_the_ends_of_each_range_on_spec():
    for row in sweeps():
        check_sweep(row, "".join(chr(end) for ends in row["ranges"] for end in ends), "spec")


@pytest.mark.parametrize("engine", POSIX_ENGINES)
def test_posix_submatches(engine):
    rows = shared_rows("vectors/posix-submatch.jsonl")
    assert len(rows) == 421
    for row in rows:
        options = {"semantics": "posix", "syntax": "ere", "engine": engine}
        assert (
            spans(ecmare.search(row["pattern"], row["input"], row["flags"], **options))
            == row["spans"]
        ), row


@pytest.mark.parametrize("engine", ["auto", "spec"])
def test_basic_expressions(engine):
    rows = shared_rows("vectors/posix-bre.jsonl")
    assert len(rows) == 198
    for row in rows:
        assert ecmare.is_valid(row["pattern"], row["flags"], syntax="bre") == ("spans" in row), row
        if "spans" in row:
            options = {"semantics": "posix", "syntax": "bre", "engine": engine}
            found = spans(ecmare.search(row["pattern"], row["input"], row["flags"], **options))
            assert (found and found[: len(row["spans"] or found)]) == row["spans"], row


@pytest.mark.parametrize("engine", ["auto", "spec"])
def test_pitfalls(engine):
    def answer(op, semantics, pattern, flags, input, replacement=None, **_):
        if op == "syntax":
            return ecmare.is_valid(pattern, flags)
        options = {
            "semantics": semantics,
            "syntax": "ere" if semantics == "posix" else "ecma",
            "engine": engine,
        }
        regexp = ecmare.RegExp(pattern, flags, **options)
        if op == "matchAll":
            return [list(result.indices[0]) for result in regexp.match_all(input)]
        if op == "exec":
            return spans(ecmare.search(pattern, input, flags, **options))
        return regexp.split(input) if op == "split" else regexp.replace(input, replacement)

    rows = shared_rows("vectors/pitfalls.jsonl")
    assert len(rows) > 15
    for row in rows:
        assert answer(**row) == row["expected"], row["kind"]
