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
from ecmare.fuzz.patterns import Features
from tests.harness.cpython_faults import spelt
from tests.harness.fuzz_python import loops_and_groups
from tests.support import cases, core_of, needs_kernel, python

pytestmark = needs_kernel

if ecmare.HAS_KERNEL:
    from ecmare.api.kernel_pattern import KernelPattern
    from ecmare.compiler import emit
    from ecmare.compiler.assembler import Op
    from ecmare.compiler.parts import compile_parts
    from ecmare.kernel import native


def searcher(callbacks, groups=1, timeout=0.01, retries_empty=False, **changes):
    traits = dict.fromkeys(["anchored", "unicode", "sees_surrogates", "derived", "notes_last"], 0)
    traits |= {"shortest": 0, "longest": 1 << 60, "tune_after": 0}
    traits |= {"automaton_after": -1, "memo_after": -1} | changes
    asked = SimpleNamespace(**{"traits": lambda _: tuple(traits.values())} | callbacks)
    closing_order, settings = (
        tuple(range(1, groups + 1)),
        (False, False, retries_empty, False, False),
    )
    return native.Searcher(asked, KernelPattern._match_type, {}, closing_order, *settings, timeout)


def program_of(code, maps=(), parts=(), first=None, choice=0, filter=None, dependencies=()):
    return native.Program(
        code, maps, parts, dependencies, 4, first, choice, False, 0, filter, None, 2, True
    )


def test_malformed_sets_are_refused():
    for bounds in [(2, 1), (1,), (0, 0x110002), (-1, 0), ("a", "b"), None]:
        with pytest.raises(ValueError, match="malformed"):
            native.CharSet(bounds, True)
    with pytest.raises(ValueError, match="malformed"):
        native.Cases([1], [0])


def test_malformed_programs_are_refused():
    end, empty = (Op.MATCH,), native.CharSet((), True)
    for code, options in [
        ([], {}),
        ([(Op.CHAR, 97)], {}),
        ([(99,), end], {}),
        ([(Op.CHAR,), end], {}),
        ([(Op.CHAR, "a"), end], {}),
        ([(Op.CHAR, empty), end], {}),
        ([(Op.JUMP, 2), end], {}),
        ([(Op.SET, 0), end], {}),
        ([(Op.SET, None), end], {}),
        ([(Op.BACKREFERENCE, empty, 0, empty, 0), end], {}),
        ([(Op.SAVE, 3, 0), end], {}),
        ([(Op.CLEAR, 0, 5), end], {}),
        ([(Op.IF_SET, 3, 1), end], {}),
        ([end], {"dependencies": [(3, 0, 1)]}),
        ([(Op.LOOP_ENTER, 1), end], {}),
        ([(Op.SWITCH, 0), end], {"maps": [([0], [7])]}),
        ([end], {"maps": [([1], [0])]}),
        ([end], {"first": 0}),
        ([end], {"choice": 4}),
        ([end], {"filter": (1, 33, empty, 0, 0, [], [])}),
        ([end], {"filter": (1, 1, None, 0, 0, [], [])}),
        ([end], {"filter": (2, 1, None, 0, 1, [], [(1, *[0] * 32)])}),
        ([end], {"filter": (3, 0, None, 0, 0, [(1, 1)], [])}),
        ([end], {"filter": (3, 0, None, 0, 0, [(empty, 1)] * 5, [])}),
        ([(Op.PART_END,), end], {"parts": [(0, 0, 0, 1, 1, 0, 0)]}),
        ([(Op.PART_END,), end], {"parts": [(1, 1, 0, 0, 1, 0, 0)]}),
        ([(Op.PART_END,), end], {"parts": [(4, 0, 0, 0, 2, 0, 0), (0, 0, 0, 0, 2, 0, 0)]}),
        (None, {}),
    ]:
        with pytest.raises(ValueError, match="malformed"):
            program_of(code, **options)


def mutate(rng, rows):
    for _ in range(rng.randint(1, 3)):
        place = rng.randrange(len(rows))
        fields = list(rng.choice([rows[place], rows[place], rng.choice(rows)]))
        index, values = rng.randrange(len(fields)), [0, 1, 2, 3, -1, rng.randrange(len(rows))]
        if not isinstance(fields[index], int):
            values = [each for row in rows for each in row if not isinstance(each, int)]
        fields[index] = rng.choice(values)
        rows[place] = tuple(fields)


def of_javascript(_):
    for source, flags, text in cases(2500, Features(backreferences=True)):
        yield core_of(source, flags, posix=False), text


def of_python(rng):
    sources = (spelt(loops_and_groups(rng, 2)) for _ in range(4500))
    for source in (each for each in sources if ecmare.is_valid(each, syntax="python")):
        yield ecmare.compile(source, syntax="python", semantics="python")._core(), "aabab"


@pytest.mark.thorough
@pytest.mark.parametrize("patterns", [of_javascript, of_python])
def test_a_mutated_program_is_refused_or_runs_safely(monkeypatch, patterns):
    rng, load, ran = Random(0), native.Program, 0
    monkeypatch.setattr(emit, "native", SimpleNamespace(Program=lambda *fields: fields))
    for lowered, text in patterns(rng):
        fields = emit.compile_program(lowered, Tuning())
        mutate(rng, fields[0])
        with suppress(ValueError):
            program = load(*fields)
            pattern = searcher(
                {"program": lambda *_, program=program: program},
                lowered.group_count,
                notes_last=lowered.notes_last,
                retries_empty=patterns is of_python,
                memo_after=rng.choice([-1, 0]),
                automaton_after=rng.choice([-1, -1, 0]),
                timeout=0.002,
            )
            ran += 1
            pattern.findall(text)
            pattern.sub("x", text)
            pattern.split(text)
    assert ran > 500


@pytest.mark.thorough
def test_mutated_parts_are_refused_or_run_safely(monkeypatch):
    rng, load, ran = Random(0), native.Program, 0
    monkeypatch.setattr(emit, "native", SimpleNamespace(Program=lambda *fields: fields))
    for source, flags, text in cases(1500, Features(depth=2)):
        lowered = core_of(f"(a*)*(?:{source})", flags)
        program, fields = (
            load(*emit.compile_program(lowered, Tuning())),
            compile_parts(lowered, Tuning()),
        )
        mutate(rng, fields[rng.choice([0, 2])])
        with suppress(ValueError):
            parts = load(*fields)
            callbacks = {"program": lambda *_, p=program: p, "parts": lambda *_, p=parts: p}
            ran += 1
            searcher(callbacks, lowered.group_count, timeout=0.002).findall(text)
    assert ran > 300


@pytest.mark.parametrize("answer", [(), (-1, 0, []), (1, 2, []), (1, 0), "x", (1 << 40, 0, [])])
def test_malformed_tables_are_refused(answer):
    pattern = searcher({"table": lambda *_: ([0], [0], lambda *_: answer)}, derived=True, timeout=0)
    with pytest.raises(ValueError, match="malformed"):
        pattern.search("a")


def test_other_malformed_answers_are_refused():
    search = SimpleNamespace(span=lambda *_: (0, 9))
    for callbacks, derived in [
        ({"traits": lambda _: (0,) * 9}, False),
        ({"traits": lambda _: (-1,) * 10}, False),
        ({"program": lambda *_: "no"}, False),
        ({"program": lambda *_: None}, False),
        ({"table": lambda *_: ([0], [5], None)}, True),
        ({"table": lambda *_: ()}, True),
        ({"table": lambda *_: None, "read": lambda *_: search}, True),
    ]:
        with pytest.raises(ValueError, match="malformed"):
            searcher(callbacks, derived=derived).search("a")
    with pytest.raises(TypeError):
        native.Searcher.__new__(native.Searcher).search("a")


def test_malformed_literals_and_cursors_are_refused():
    def scanner(literals=(b"ab",), members=([[0], []], [[0]], [[0]]), is_bytes=True, shifts=None):
        return native.Literals(literals, members, is_bytes, True, shifts, True)

    assert scanner().candidates(b"AB", None) == {0: 0}
    cursor = ecmare.compile(".")._cursor("😀aa")
    cursor._find(2, False, None)
    for call in [
        lambda: scanner((b"",)),
        lambda: scanner(("ab",)),
        lambda: scanner(members=([[0]], [[0]], [[0]])),
        lambda: scanner(members=([[1], []], [[0]], [[0]])),
        lambda: scanner(members=([[0], []], [[1]], [[0]])),
        lambda: scanner(members=([[0], []], [[0]], [[1]])),
        lambda: scanner(members=([[0], 0], [[0]], [[0]])),
        lambda: scanner(shifts=([1], [0])),
        lambda: scanner(members=None).candidates(b"", None),
        lambda: scanner().line_ends(b"", b"short", None),
        lambda: scanner(is_bytes=False).line_ends("", bytes(256), None),
        lambda: ecmare.compile("a")._line_ends("a"),
        lambda: cursor._find(0, False, None),
        lambda: cursor._find(3, False, None),
    ]:
        with pytest.raises(ValueError, match="malformed"):
            call()


@pytest.mark.slow
def test_a_million_calls_leak_neither_memory_nor_references():
    text, wide = "".join(["ab ", "ab"]), "".join(["😀", "ab"])
    plain, posix = ecmare.compile("(?<n>a)(.)"), ecmare.compile("(a|ab)(b?)", semantics="posix")
    memo = build(checked_arguments("(?=(a*b))."), Tuning(tune_after=0, memo_after=0))
    automaton = build(checked_arguments("(a)."), Tuning(automaton_after=0))
    regexp, lexer = ecmare.RegExp("(?<n>.)", "g"), ecmare.Lexer([("any", ".")])
    raw, buffer = ecmare.compile(b"(a|ab)(b?)", semantics="posix"), bytearray(b"ab ab")
    many = ecmare.PatternSet(["ab", "(.)b", "zz"])

    def calls(rounds):
        for _ in range(rounds):
            match = plain.search(text)
            match.groups(), match.span("n"), match.group(0, 1), match.lastindex
            plain.fullmatch(wide), plain.split(wide), plain.findall(text)
            plain.sub(r"\2", wide), plain.subn(lambda m: m[1], text)
            next(posix.finditer(text)).groups(), memo.findall(text), automaton.search(wide).groups()
            regexp.exec(wide), regexp.replace(wide, "$`"), lexer.tokenize(wide)
            raw.search(buffer).groups(), raw.sub(lambda _: buffer, buffer), raw.split(buffer)
            many.first(text), next(many.finditer(wide))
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
            for each in (
                text,
                wide,
                buffer,
                raw,
                plain,
                posix,
                memo,
                automaton,
                type(plain.search(text)),
            )
        ]

    for tune in (plain.findall, posix.findall, regexp.match, lexer.tokenize):
        tune("ab" * 100_000)
    calls(3000)
    before = references()
    tracemalloc.start()
    calls(40_000)
    leaked = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert references() == before
    assert leaked < 20_000


def test_the_kernel_can_be_turned_off():
    script = r"""if True:
        import ecmare
        print(ecmare.HAS_KERNEL, ecmare.search(r"(a)\1", "baa").span())
        ecmare.compile("a", engine="vm")
    """
    done = python("-c", script, env={"ECMARE_NO_KERNEL": "1"})
    assert done.stdout.strip() == b"False (1, 3)"
    assert b"needs the C kernel" in done.stderr
