import pytest
from hypothesis import given
from hypothesis import strategies as st

import ecmare
from ecmare.support.limits import Deadline
from ecmare.unicode import case, charset, properties, utf16
from ecmare.unicode.charset import EDGE, CharSet

points = st.frozensets(st.one_of(st.integers(0, 12), st.integers(EDGE - 3, EDGE)))
texts = st.text(st.sampled_from("aé😀𐐨")).map(str) | st.lists(
    st.sampled_from(["a", "😀", "\ud83d", "\ude00"])
).map("".join)


@given(points, points)
def test_sets_of_intervals_act_as_sets(a, b):
    x, y = CharSet.of_points(a), CharSet.of_points(b)
    assert (x | y, x & y, x - y) == tuple(map(CharSet.of_points, (a | b, a & b, a - b)))
    assert (x <= y, x.isdisjoint(y), x == y, len(x), bool(x)) == (
        a <= b,
        a.isdisjoint(b),
        a == b,
        len(a),
        bool(a),
    )
    assert set(CharSet.union([x, y])) == a | b
    assert {point for point in a | b if point in x} == a


@given(texts, st.booleans())
def test_a_view_keeps_the_utf16_and_maps_its_offsets(text, unicode):
    view = utf16.View(text, unicode)
    assert view.characters.encode("utf-16", "surrogatepass") == text.encode(
        "utf-16", "surrogatepass"
    )
    for index in range(len(view.characters) + 1):
        units = utf16.length(text[: view.to_text(index)]) + view.is_inside_character(index)
        assert units == utf16.length(view.characters[:index])


def test_the_tables_are_unicode_17():
    assert ecmare.fullmatch(r"\p{Script=Beria_Erfe}", "\U00016ea0", "u")
    assert ecmare.fullmatch("\U00016ea0", "\U00016ebb", "iu")


def test_the_white_space_constant_covers_the_category():
    others = charset.SPACES - properties.members(properties.GENERAL_CATEGORY, "Zs").characters
    assert others == CharSet.of("\t\n\v\f\r\u2028\u2029\ufeff")


@pytest.mark.parametrize(
    ("character", "legacy", "unicode"),
    [
        ("k", "kK", "kK\u212a"),
        ("ſ", "ſ", "sSſ"),
        ("ß", "ß", "ßẞ"),
        ("ı", "ı", "ı"),
        ("ᾀ", "ᾀ", "ᾀᾈ"),
        ("σ", "σςΣ", "σςΣ"),
    ],
)
def test_the_two_foldings(character, legacy, unicode):
    closures = [case.folding(flag).closure(CharSet.of(character)) for flag in (False, True)]
    assert closures == [CharSet.of(legacy), CharSet.of(unicode)]


@pytest.mark.parametrize("flags", ["i", "iu", "iv"])
def test_closing_a_set_equals_the_standards_canonicalize(flags):
    cased = "".join(map(chr, sorted({*case.uppercase(), *case.simple_case_folding()})))
    for source in ("[A-Z]", "[^a-z]", "[ā-ǿ]", "[α-ẞ]", r"\W", r"[^\W]", "[\x00-ῷ]"):
        expected = ecmare.findall(source, cased, flags, engine="spec")
        assert 50 < len(expected) < utf16.length(cased)
        assert ecmare.findall(source, cased, flags) == expected


def test_long_texts_are_respelt_in_pieces_that_part_no_pair():
    for head in ("", "a"):
        whole, halves = head + "😀" * 20_000, head + "\ud83d\ude00" * 20_000
        assert (utf16.split(whole), utf16.joined(halves)) == (halves, whole)
    with pytest.raises(ecmare.MatchTimeout), Deadline(1e-9):
        utf16.split(whole)


def test_a_view_is_shared_without_comparing_texts():
    text = "é" * 100
    assert utf16.view(text, False) is utf16.view(text, False)
    assert utf16.view(text, False) is not utf16.view(text[:-1] + "é", False)
