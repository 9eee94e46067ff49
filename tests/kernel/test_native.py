"""The kernel trusts nothing that Python hands it, and leaks nothing."""

import gc
import sys
import tracemalloc
from contextlib import suppress
from random import Random
from types import SimpleNamespace

import pytest

import ecmare
from ecmare.api.arguments import checked_arguments
from ecmare.api.engines import build
from ecmare.core.tuning import Tuning
from tests.support import cases, core_of, needs_kernel, python
from tools.generate import Features

pytestmark = needs_kernel

if ecmare.HAS_KERNEL:
    from ecmare.kernel import native
    from ecmare.vm import emit
    from ecmare.vm.assembler import Op


def searcher(callbacks, groups=1, **settings):
    defaults = dict.fromkeys(
        ["shortest", "anchored", "sticky", "unicode", "sees_surrogates", "lazy_groups"], 0
    )
    defaults |= {"timeout": 0.01, "tune_after": 0, "automaton_after": -1, "memo_after": -1}
    return native.Searcher(
        SimpleNamespace(**callbacks), {}, tuple(range(1, groups + 1)), **defaults | settings
    )


def test_malformed_programs_are_refused():
    end = (Op.MATCH,)
    for code, sets, maps, options in [
        ([], [], [], {}),
        ([(Op.CHAR, 97)], [], [], {}),
        ([(99,), end], [], [], {}),
        ([(Op.CHAR,), end], [], [], {}),
        ([(Op.CHAR, "a"), end], [], [], {}),
        ([(Op.JUMP, 2), end], [], [], {}),
        ([(Op.SET, 0), end], [], [], {}),
        ([(Op.SAVE, 3, 0), end], [], [], {}),
        ([(Op.CLEAR, 0, 5), end], [], [], {}),
        ([(Op.LOOP_ENTER, 1), end], [], [], {}),
        ([(Op.SWITCH, 0), end], [], [([0], [7])], {}),
        ([end], [(2, 1)], [], {}),
        ([end], [(1,)], [], {}),
        ([end], [], [([1], [0])], {}),
        ([end], [], [], {"first": 0}),
        ([end], [()], [], {"filter": (33, 0, 0, 0, 0, 0)}),
        ([end], [()], [], {"filter": (1, -1, 0, 0, 0, 1, (1, *[0] * 32))}),
        (None, [], [], {}),
    ]:
        with pytest.raises(ValueError, match="malformed"):
            native.Program(code, sets, maps, 4, **options)


def test_a_mutated_program_is_refused_or_runs_safely(monkeypatch):
    rng, load, ran = Random(0), native.Program, 0
    monkeypatch.setattr(emit, "native", SimpleNamespace(Program=lambda *a, **k: (a, k)))
    for source, flags, text in cases(2500, Features(backreferences=True)):
        lowered = core_of(source, flags, posix=False)
        (code, *tables), options = emit.compile_program(lowered, Tuning())
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(code))
            fields = list(rng.choice([code[place], code[place], rng.choice(code)]))
            fields[rng.randrange(len(fields))] = rng.choice(
                [0, 1, 2, 3, -1, rng.randrange(len(code))]
            )
            code[place] = tuple(fields)
        with suppress(ValueError):
            program = load(code, *tables, **options)
            callbacks = {"program": lambda *_, program=program: program}
            pattern = searcher(
                callbacks, lowered.group_count, memo_after=rng.choice([-1, 0]), timeout=0.002
            )
            ran += 1
            pattern.findall(text)
            pattern.sub("x", text)
            pattern.split(text)
    assert ran > 500


@pytest.mark.parametrize("answer", [(), (-1, 0, []), (1, 2, []), (1, 0), "x", (1 << 40, 0, [])])
def test_malformed_tables_are_refused(answer):
    table = native.Table([0], [0], lambda *_: answer, False)
    pattern = searcher({"program": lambda *_: None, "table": lambda *_: table}, automaton_after=0)
    with pytest.raises(ValueError, match="malformed"):
        pattern.search("a")


def test_other_malformed_answers_are_refused():
    with pytest.raises(ValueError, match="malformed"):
        native.Table([0], [5], None, False)
    with pytest.raises(ValueError, match="malformed"):
        searcher({"program": lambda *_: "no"}).search("a")
    search = SimpleNamespace(span=lambda *_: (0, 9))
    with pytest.raises(ValueError, match="malformed"):
        searcher({"program": lambda *_: None, "read": lambda *_: search}).search("a")
    with pytest.raises(TypeError):
        native.Searcher.__new__(native.Searcher).search("a")


def test_a_million_calls_leak_neither_memory_nor_references():
    text, wide = "".join(["ab ", "ab"]), "".join(["😀", "ab"])
    plain, posix = ecmare.compile("(?<n>a)(.)"), ecmare.compile("(a|ab)(b?)", semantics="posix")
    memo = build(checked_arguments("(?=(a*b))."), Tuning(tune_after=0, memo_after=0))
    automaton = build(checked_arguments("(a)."), Tuning(automaton_after=0))

    def calls(rounds):
        for _ in range(rounds):
            match = plain.search(text)
            match.groups(), match.span("n"), match.group(0, 1), match.lastindex
            plain.fullmatch(wide), plain.split(wide), plain.findall(text)
            plain.sub(r"\2", wide), plain.subn(lambda m: m[1], text)
            next(posix.finditer(text)).groups(), memo.findall(text), automaton.search(wide).groups()
            with suppress(IndexError):
                match[9]
            with suppress(TypeError):
                plain.finditer(None)
            with suppress(TypeError):
                plain.sub(id, text)

    def references():
        gc.collect()
        return [
            sys.getrefcount(each)
            for each in (text, wide, plain, posix, memo, automaton, type(plain.search(text)))
        ]

    calls(3000)
    before = references()
    tracemalloc.start()
    calls(50_000)
    leaked = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert references() == before
    assert leaked < 20_000


def test_the_view_of_a_long_text_is_shared_and_can_be_let_go():
    text = "😀" * 1000 + "ab"
    before = sys.getrefcount(text)
    assert [ecmare.compile(".").match(text, pos).span_utf16() for pos in (0, 1000)] == [
        (0, 1),
        (2000, 2001),
    ]
    ecmare.purge()
    assert sys.getrefcount(text) == before


def test_the_kernel_can_be_turned_off():
    script = r"""if True:
        import ecmare
        print(ecmare.HAS_KERNEL, ecmare.search(r"(a)\1", "baa").span())
        ecmare.compile("a", engine="vm")
    """
    done = python("-c", script, env={"ECMARE_NO_KERNEL": "1"})
    assert done.stdout.strip() == b"False (1, 3)"
    assert b"needs the C kernel" in done.stderr
