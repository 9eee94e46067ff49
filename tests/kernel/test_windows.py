"""A call on a text with astral characters reads a window of it, and keeps nothing."""

import gc
import sys
from random import Random

import pytest

import ecmare
from ecmare.api.arguments import checked_arguments
from ecmare.api.engines import build
from ecmare.compiler.in_place import reads_in_place
from ecmare.core.tuning import Tuning
from ecmare.unicode import utf16
from tests.harness.agreement import STRATEGIES, answers, spans_of
from tests.harness.generate_large import astral_text
from tests.support import core_of, needs_kernel

pytestmark = needs_kernel

NEVER_IN_PLACE = Tuning(read_in_place=False)


def compiled(source, flags="", tuning=NEVER_IN_PLACE, semantics="ecma"):
    return build(checked_arguments(source, flags, semantics), tuning)


@pytest.mark.parametrize("flags", ["", "u"])
@pytest.mark.parametrize("face", ["😀", "\ud83d\ude00"], ids=["whole", "halves"])
@pytest.mark.parametrize(
    "source",
    [
        *(".+$", r"a*(?![^a])", r"a*(?=\ud83d)", "(?<=^.*)b", r"(?<=\ude00a*)b", "(?<!.{44})b"),
        *(".{50}", r"(a+.).\1", r"(?<=\1(a{9}))b.", r"a+\b.", "(?:a|.){41,}?b", "[^b]*b|a"),
    ],
)
def test_a_character_at_each_distance_from_the_start(source, face, flags):
    """With letters standing in for the face, the same text needs no window."""
    letters = "Ā" if flags else "Āā"
    oracle = compiled(
        source if flags else source.replace(r"\ud83d", "Ā").replace(r"\ude00", "ā"), flags
    )

    def spans_in_letters(match, units):
        return match and tuple(
            tuple(len(utf16.joined(units[:i]) if flags else units[:i]) for i in span)
            for span in spans_of(match)
        )

    for distance in range(48):
        side = "a" * distance + face + "a" * (47 - distance)
        text = f"{face}{side}b{side}b{side}"
        units, lettered = utf16.split(text), text.replace(face, letters)
        for pos, same in [
            (0, 0),
            *((text.index("b") + i, lettered.index("b") + i) for i in (0, 1)),
        ]:
            for name in ("search", "match"):
                match = getattr(compiled(source, flags), name)(text, pos)
                assert spans_in_letters(match, units) == spans_of(
                    getattr(oracle, name)(lettered, same)
                ), (distance, pos)


@pytest.mark.thorough
@pytest.mark.parametrize("semantics", ["ecma", "posix"])
@pytest.mark.parametrize("source", [r"(\S)(\S*)|( )", r"(?<=(.{3}))a", "(a|ab)(b?.)", "()"])
def test_an_iteration_through_many_windows(source, semantics):
    rng = Random(0)
    text = "".join(rng.choices(["a", "b", "ab", " ", "😀"], k=180_000))
    # Transcoded beforehand, the same text needs no window.
    expected = [m.regs for m in ecmare.finditer(source, utf16.split(text), semantics=semantics)]
    for tuning in (NEVER_IN_PLACE, STRATEGIES["automaton"]):
        matches = list(compiled(source, "", tuning, semantics).finditer(text))
        assert [m.span_utf16() for m in matches] == [regs[0] for regs in expected]
        assert [spans_of(m) for m in matches[::-97]] == expected[::-97]


@pytest.mark.parametrize(
    ("source", "in_place"),
    [
        *(
            (source, True)
            for source in ('"[^"]*"', r"[^\n]+\n+", "# (.*)", r"\S+", "^(.*?)$", "<.+?>")
        ),
        *(
            (source, False)
            for source in (".", "a.+?", ".*", "a.{2,}b", r"a.*\B", "a.*.*b", r"\B.+b")
        ),
        *(
            (source, False)
            for source in (r"a.*\ude00", r"a[^\ud83d]*b", "a(?:.*)+", "a(?=.*b)", "a.*b?")
        ),
    ],
)
def test_which_patterns_are_read_in_place(source, in_place):
    assert reads_in_place(core_of(source, posix=False)) == in_place
    rng, oracle = Random(source), ecmare.compile(source, engine="spec")
    for _ in range(6):
        text = astral_text(rng).replace("c", rng.choice('"<> #'))[:40]
        assert answers(compiled(source, "", STRATEGIES["tuned"]), text) == answers(oracle, text)


@pytest.mark.thorough
@pytest.mark.parametrize("flags", ["g", "gu", "y", "yu"])
@pytest.mark.parametrize("source", [".", r"([^c]+)c?", r"(?<n>\ude00)|a*", "b"])
def test_last_index_in_long_texts_taken_in_turn(source, flags):
    rng = Random(source + flags)
    texts = ["".join(astral_text(rng) for _ in range(12)) for _ in range(3)]
    ours, theirs = ecmare.RegExp(source, flags), ecmare.RegExp(source, flags, engine="spec")
    for _ in range(400):
        text = rng.choice(texts)
        ours.last_index = theirs.last_index = rng.choice(
            [ours.last_index, rng.randint(0, utf16.length(text) + 2)]
        )
        a, b = ours.exec(text), theirs.exec(text)
        assert (a, a and (a.index, a.indices), ours.last_index) == (
            b,
            b and (b.index, b.indices),
            theirs.last_index,
        )


def test_a_sticky_sub_that_is_tried_before_the_text_is_transcoded():
    for length in range(20, 160, 7):
        pattern = compiled(
            "(?:.|..){1,200}?a", "y", Tuning(memo_after=0, automaton_after=-1), "posix"
        )
        assert pattern.sub("-", "😀" * (length // 2) + "ab") == "-b"


def test_a_new_text_at_the_address_of_an_old_one_is_counted_afresh():
    last = ecmare.compile("[^a]$")
    for faces in range(1, 30):
        text = "😀" * faces + "a" * (2000 - faces) + "b"
        for _ in range(40):
            assert last.search(text).span_utf16() == (2000 + faces, 2001 + faces)
        del text


def test_a_whole_text_as_a_group_has_its_pairs_joined():
    whole = ecmare.compile(".*", "s")
    for tail in ("♫♫", "\ud83d\ude00") * 3:
        text = "a" * 2000 + tail
        assert {whole.match(text)[0] for _ in range(40)} == {utf16.joined(text)}
        del text


def test_no_text_is_kept_alive():
    text = "😀" * 3000 + "ab"
    before = sys.getrefcount(text)
    regexp = ecmare.RegExp(".", "g")
    for pos in range(0, 3000, 20):
        assert ecmare.compile(".").match(text, pos).span_utf16() == (2 * pos, 2 * pos + 1)
        assert regexp.exec(text).index == pos // 20
    assert len(ecmare.findall(".", text)) == len(ecmare.sub(".", "x", text)) == 6002
    gc.collect()
    assert sys.getrefcount(text) == before


def steps_of(source, use):
    pattern = compiled(source)
    use(pattern)
    return pattern._steps


def test_a_call_costs_what_it_reads_whatever_else_the_text_holds():
    def steps(length):
        texts = [f"one line {i}\n" + "😀 " * length for i in range(8)]

        def use(pattern):
            for text in texts:
                assert pattern.match(text, 4)[0] == pattern.search(text, 3)[0]
                assert next(pattern.finditer(text)).span() == (0, 3)

        return steps_of(r"\S+", use) + steps_of("^x.", lambda p: [p.sub("", t) for t in texts])

    assert steps(100_000) == steps(1000)


def test_a_loop_of_calls_that_each_call_another_pattern_is_linear():
    def steps(count):
        document, inline = ("a *face* 😀 here. " * 6 + "\n\n") * count, compiled(r"\*(.+?)\*")

        def use(block, pos=0):
            while found := block.match(document, pos):
                inline.sub(r"\1", found[0])
                pos = found.end()
            block.sub(lambda found: inline.sub("", found[0]), document)

        return steps_of(r"[^\n]+\n+", use) + inline._steps

    assert steps(2000) <= 12 * steps(200)


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
@pytest.mark.parametrize(
    "source", ["a(?=[^c]*$)", "a(?![^c]*$)", "a(?=(.*))", r"a(?=[^c]*\b(?!.))", "(?<=a(?=[^c]*$))."]
)
def test_a_lookahead_does_not_take_the_edge_of_a_window_for_the_end(source, semantics):
    ours, oracle = (ecmare.compile(source, semantics=semantics, engine=e) for e in ("auto", "spec"))
    for count in (20, 21, 200):
        text = "😀a" + "😀b" * count + "c "
        assert spans_of(ours.search(text)) == spans_of(oracle.search(text))


@pytest.mark.parametrize("semantics", ["ecma", "posix"])
@pytest.mark.parametrize(
    "source",
    [
        *(
            "foo.bar",
            "fo(..)b",
            r".foo\W",
            r"\ude00foo",
            r"oo\ud83d",
            r"(?<=.{3})foo.?",
            ".{1,3}foo",
        ),
        *("foo.$", r"(.)foo\1", "[^f]*", "[^f]*?oo", ".*", r"\S{2,}foo", "(?:.|foo)bar(?=.)"),
    ],
)
def test_skipping_what_lies_between_candidates_loses_no_match(source, semantics):
    rng, found = Random(source), 0
    for round in range(25):
        pieces = ["foo", "bar", "b", "😀", "😀foo", "\ud83d", "\ude00", "\n"][: 5 + round % 4]
        gaps = ("a😀" * rng.choice([0, 0, 0, 1, 30, 700]) for _ in range(12))
        text = "".join(gap + "".join(rng.choices(pieces, k=rng.randrange(5))) for gap in gaps)
        oracle, units = compiled(source, semantics=semantics), utf16.split(text)
        expected = [m.regs for m in oracle.finditer(units)]
        for tuning in (STRATEGIES["tuned"], STRATEGIES["in stages"]):
            pattern = compiled(source, "", tuning, semantics)
            assert spans_of(pattern.search(text)) == next(iter(expected), None), text
            assert [spans_of(m) for m in pattern.finditer(text)] == expected, text
            assert pattern.split(text) == oracle.split(units), text
            for method in ("match", "fullmatch"):
                got, wanted = getattr(pattern, method)(text), getattr(oracle, method)(units)
                assert spans_of(got) == spans_of(wanted), text
        found += len(expected)
    assert found


@pytest.mark.parametrize(
    ("source", "method"),
    [(".*", "fullmatch"), ("[^x]*", "search"), ("foo.bar", "search"), ("foo.bar", "split")],
)
def test_a_long_text_dense_with_astral_characters_is_not_transcoded(source, method):
    text, pattern = "foo" + "a😀" * 1_000_000, compiled(source, tuning=Tuning())
    getattr(pattern, method)(text)
    assert pattern._steps < len(text) // 2  # To transcode it would take several times as many.
