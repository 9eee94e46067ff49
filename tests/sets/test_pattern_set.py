"""A set gives what a loop over its members gives, and runs only those that can match."""

import copy
import pickle
from contextlib import suppress
from itertools import islice
from random import Random

import pytest

import ecmare
from ecmare import PatternSet
from ecmare.fuzz.patterns import Features, random_flags, random_pattern, random_text
from ecmare.sets.literal_scanners import Needs, PythonScanner, scanner_for
from ecmare.sets.required import LiteralFinder, folded
from ecmare.support.limits import Budget
from ecmare.syntax.dialects import parse
from ecmare.unicode.case import folding
from tests.harness.generate_large import ALPHABETS, astral_text, large_pattern, long_text
from tests.support import EVERY_ENGINE, needs_kernel, python_calls, with_enough_time

SEMANTICS = ["ecma", "posix"]


def seen(index, match):
    spans = [match.span_utf16(group) for group in range(match.re.groups + 1)]
    return index, spans


def check_against_the_loop(patterns, text, members=None):
    found = [
        (i, match) for i, each in enumerate(members or patterns) if (match := each.search(text))
    ]
    assert patterns.matching(text) == [i for i, _ in found], (list(patterns), text)
    first = patterns.first(text)
    assert (first and seen(*first)) == (seen(*found[0]) if found else None), (list(patterns), text)
    assert not first or (first[1].string, first[1].pos, first[1].endpos) == (text, 0, len(text))
    return len(found)


def alternation_by_definition(members, text):
    """Ask every member afresh for each match, in JavaScript's offsets."""
    units = memoryview(text.encode("utf-16-le", "surrogatepass")).cast("H")
    longest, offset = all(each.semantics == "posix" for each in members), 0

    def is_pair(at):
        return 0 <= at < len(units) - 1 and units[at] >> 10 == 0x36 and units[at + 1] >> 10 == 0x37

    def is_unicode(member):
        return not set("uv").isdisjoint(member.flags)

    def next_of(member):
        is_inside = is_unicode(member) and is_pair(offset - 1)
        if not (is_inside and "y" in member.flags):
            return member._search_utf16(text, offset + is_inside)
        return None

    def rank(found):
        start, end = found[1].span_utf16()
        return start, -end * longest, found[0]

    while found := [(i, match) for i, match in enumerate(map(next_of, members)) if match]:
        index, match = min(found, key=rank)
        yield seen(index, match)
        start, offset = match.span_utf16()
        offset += (start == offset) * (1 + (is_unicode(match.re) and is_pair(offset)))


def check_the_alternation(patterns, text, most=400):
    ours = [seen(*found) for found in islice(patterns.finditer(text), most)]
    expected = list(islice(alternation_by_definition(list(patterns), text), most))
    assert ours == expected, (list(patterns), text)
    return len(ours)


@pytest.mark.thorough
@pytest.mark.parametrize(("semantics", "engine"), EVERY_ENGINE)
def test_a_set_equals_the_loop_on_every_engine(semantics, engine):
    rng, count, compared = Random(semantics + engine), 0, 0
    refers = engine in ("auto", "vm", "spec")
    features = Features(wide=True, backreferences=refers, depth=2)
    sets = 300 if engine == "auto" else 25
    for _ in range(sets):
        flags = [random_flags(rng, features) for _ in range(rng.randint(1, 5))]
        items = [(random_pattern(rng, features, each), each) for each in flags]
        patterns = PatternSet(items, semantics=semantics, engine=engine)
        oracles = [ecmare.compile(*item, semantics=semantics, engine="spec") for item in items]
        for text in (random_text(rng, features), random_text(rng, features)):
            with suppress(ecmare.LimitError), Budget(50_000):
                count += check_against_the_loop(patterns, text, oracles)
                check_the_alternation(patterns, text)
                compared += 1
    assert compared > 0.9 * 2 * sets
    assert count > 2 * sets


@pytest.mark.thorough
@pytest.mark.parametrize("semantics", SEMANTICS)
@pytest.mark.parametrize("alphabet", ALPHABETS)
def test_large_sets_on_long_texts(alphabet, semantics):
    rng, features, count = Random(alphabet + semantics), Features(depth=1), 0
    iterated = 0
    for _ in range(8 if ecmare.HAS_KERNEL else 1):
        items = []
        for _ in range(rng.choice([3, 14, 40]) if ecmare.HAS_KERNEL else 14):
            flags = rng.choice(["", "", "i", "u", "iu", "m"])
            word = "".join(rng.choices(alphabet, k=rng.choice([0, 2, 4, 4, 6, 9])))
            rest = large_pattern(rng, features, flags, alphabet) if rng.random() < 0.5 else ""
            before = rng.choice(["", "", "", r"\b", ".", "(?<=a)", "[ab]+"])
            items.append((f"{before}{word}(?:{rest}){'' if word else '#'}", flags))
        patterns = PatternSet(items, semantics=semantics)
        for length in (20, 200, 600) if ecmare.HAS_KERNEL else (20, 20):
            some = rng.choices(patterns, k=rng.choice([2, 20]))
            text = "".join(long_text(rng, each._core().root, alphabet, length) for each in some)
            count += check_against_the_loop(patterns, text)
            iterated += check_the_alternation(patterns, text, 150)
    assert count > (60 if ecmare.HAS_KERNEL else 0)
    assert iterated > (400 if ecmare.HAS_KERNEL else 1)


@pytest.mark.parametrize("semantics", SEMANTICS)
def test_members_that_read_astral_characters_differently(semantics):
    rng, found = Random(semantics), 0
    sources = [
        ".",
        "",
        "[^a]b",
        r"\ud83d",
        r"\ude00a?",
        "😀+",
        ".{3}c",
        "(?<=😀.)a",
        "b.*?\n",
        "aa.b",
    ]
    for _ in range(60 if ecmare.HAS_KERNEL else 6):
        items = [(each, rng.choice(["", "", "u", "u", "y"])) for each in rng.sample(sources, 3)]
        text = astral_text(rng) * rng.choice([1, 30] if ecmare.HAS_KERNEL else [1])
        found += check_the_alternation(PatternSet(items, semantics=semantics), text, 2000)
    assert found > (15_000 if ecmare.HAS_KERNEL else 80)


@pytest.mark.parametrize("semantics", SEMANTICS)
def test_finditer_equals_the_patterns_joined(semantics):
    rng, features, winners = Random(semantics), Features(depth=2), []
    for _ in range(150):
        flags = rng.choice(["", "", "y"])
        sources = [random_pattern(rng, features) for _ in range(rng.randint(1, 4))]
        # The alternatives of one pattern may share a group's name, so joining is always valid.
        joined = "|".join(f"(?:{source})" for source in sources)
        oracle = ecmare.compile(joined, flags, semantics=semantics, engine="spec")
        text = random_text(rng, features)
        found = list(PatternSet(sources, flags, semantics=semantics).finditer(text))
        expected = [match.span() for match in oracle.finditer(text)]
        assert [match.span() for _, match in found] == expected, (sources, text)
        winners += [index for index, match in found if match[0]]
    assert len(winners) > 90
    assert sum(index > 0 for index in winners) > 40


def test_other_syntaxes_and_bytes():
    ere = PatternSet(["[[:digit:]]+", "a|ab", "abc?"], syntax="ere", semantics="posix")
    assert [(i, m[0]) for i, m in ere.finditer("ab abc 12")] == [(1, "ab"), (2, "abc"), (0, "12")]
    boolean = PatternSet(
        [".*key.*&~(.*test.*)", "~(.*key.*)&...."], "y", syntax="boolean", semantics="posix"
    )
    assert [boolean.matching(text) for text in ("a key", "test key", "key")] == [[0, 1], [1], [0]]
    raw = PatternSet([b"\xff\xd8(\xff)", (b"caf\xe9", "i"), rb"(.)\1"])
    buffer = bytearray(b"CAF\xc9 \xff\xd8\xff" + b" ." * 900)
    assert raw.matching(buffer) == [0, 1]
    assert [(i, m[0]) for i, m in raw.finditer(buffer)] == [(1, b"CAF\xc9"), (0, b"\xff\xd8\xff")]
    matches = raw.finditer(buffer)
    with pytest.raises(BufferError):
        buffer.clear()
    assert len(list(matches)) == 2
    buffer.clear()
    assert raw.first(buffer) is None


def test_each_item_keeps_its_flags_and_groups():
    own = ecmare.compile("(c|cd)", semantics="posix")
    patterns = PatternSet(iter(["(a)(?<n>b)", ("(x)", ""), ["y", 2], own]), "i")
    assert [each.flags for each in patterns] == ["i", "", "i", ""]
    assert (len(patterns), patterns[-1], patterns[3:], patterns.index(own)) == (4, own, (own,), 3)
    assert patterns.matching("AB X Y") == [0, 2]
    index, match = patterns.first("cd AB")
    assert (index, match.groups(), match["n"], match.re) == (0, ("A", "B"), "B", patterns[0])
    assert patterns.first("cd")[1][1] == "cd"
    assert patterns.linear
    assert not PatternSet(["a", r"(a)\1"]).linear
    with pytest.raises(IndexError, match="the set has no item 4"):
        patterns[4]
    assert repr(patterns) == "<ecmare.PatternSet of 4 patterns>"


def test_an_empty_set_matches_nothing():
    empty = PatternSet([])
    with pytest.raises(TypeError, match="the text must be"):
        empty.matching(5)
    assert (empty.matching("a"), empty.first(b"a"), list(empty.finditer("a"))) == ([], None, [])


def test_it_pickles_under_its_public_name():
    patterns = PatternSet(["a|ab", ("B", "i")], semantics="posix", timeout=30)
    data = pickle.dumps(patterns)
    assert b"ecmare." not in data
    again = pickle.loads(data)
    assert (again, hash(again), again.timeout) == (patterns, hash(patterns), 30)
    assert again.first("ab")[1][0] == "ab"
    assert again != PatternSet(patterns)
    mixed = PatternSet([b"a", ecmare.compile(b"b", syntax="ere")], "i")
    assert list(pickle.loads(pickle.dumps(mixed))) == list(mixed)
    assert copy.deepcopy(patterns) is patterns


@pytest.mark.parametrize(
    ("items", "options", "kind", "words"),
    [
        (["a", "b", "(c"], {}, ecmare.PatternError, "in item 2"),
        (["a", ("b", "x")], {}, ecmare.PatternError, "in item 1"),
        (["a", r"(a)\1"], {"engine": "derivative"}, ecmare.UnsupportedError, "item 1: "),
        (["a", (r"\p{RGI_Emoji}" * 999, "v")], {}, ecmare.LimitError, "item 1: "),
        (["(" * 2000 + ")" * 2000], {}, ecmare.LimitError, "item 0: "),
        (["a", b"b"], {}, TypeError, "item 1: str and bytes"),
        (["a", None], {}, TypeError, "item 1: expected a pattern"),
        ([("a", "i", "m")], {}, TypeError, "item 0: expected a pattern"),
        ("abc", {}, TypeError, "not one pattern"),
        (ecmare.compile("a"), {}, TypeError, "not one pattern"),
        ([], {"ordered": True}, TypeError, "PatternSet"),
        ([], {"semantics": "perl"}, ecmare.Error, "semantics must be"),
    ],
)
def test_an_error_names_the_item(items, options, kind, words):
    with pytest.raises(kind, match=words):
        PatternSet(items, **options)


def test_a_text_of_the_wrong_kind():
    for patterns, text in [(PatternSet(["ab"]), b"ab"), (PatternSet([b"ab"]), "ab")]:
        for call in (patterns.matching, patterns.first, patterns.finditer):
            with pytest.raises(TypeError, match="the text must be"):
                call(text)


@pytest.mark.parametrize("call", ["matching", "first", "finditer"])
def test_the_timeout_covers_the_whole_call(call):
    """Each member alone is done well within it, on a machine of any speed."""
    slow = ecmare.compile(r"^(a+)+\1b", engine="vm" if ecmare.HAS_KERNEL else "spec")
    text = "a" * (70 if ecmare.HAS_KERNEL else 9)
    assert slow.search(text) is None
    with pytest.raises(ecmare.MatchTimeout):
        list(getattr(with_enough_time(lambda t: PatternSet([slow] * 5000, timeout=t)), call)(text))


def test_a_member_keeps_its_own_timeout():
    hopeless = with_enough_time(
        lambda timeout: ecmare.compile(r"^(a*)(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6$", timeout=timeout)
    )
    for timeout in (None, 3600):
        with pytest.raises(ecmare.MatchTimeout):
            PatternSet([hopeless], timeout=timeout).first("a" * 2001 + "!")


@pytest.mark.parametrize(
    ("source", "flags", "expected"),
    [
        (r"\bab_(?:key|Token).{0,20}\b[a-z]{32}", "i", [["ab_key", "ab_token"]]),
        (r"(?:^|\.)host\.com/\d+/page", "", [["host.com/", ".host.com/"], ["/page"]]),
        (r"(?=.*one)(?!.*two)\w(?:ab){2,}x?", "", [["one"], ["abab"]]),
        (r"colou?r|\d+px", "", [["colour", "color", "px"]]),
        (r"colou?r|\d+", "", []),
        ("ſK😀ab", "iu", [["sk"], ["ab"]]),
        ("a" * 99 + "b", "", [["a" * 48], ["a" * 47 + "b"]]),
        ("(" * 50 + "ab|cd" + ")+" * 50, "", []),
    ],
)
def test_required_literals(source, flags, expected):
    prefixes, _, others = LiteralFinder().of_tree(parse(source, flags))
    clauses = [[each.decode() for each in c] for c in (prefixes, *others) if b"" not in c]
    assert clauses == expected


def test_all_cases_of_a_letter_fold_alike():
    for unicode in (False, True):
        assert len(folding(unicode).canonical) > 1000
        for point, canonical in folding(unicode).canonical.items():
            assert folded(chr(point)) == folded(chr(canonical))


@needs_kernel
@pytest.mark.parametrize("alphabet", ["aAb\0", "abÉéµK", "abkKſЖжŢ", "abQ😀𐐀𐐨"])
def test_the_kernel_finds_the_literals_that_python_does(alphabet):
    rng, candidates, places = Random(alphabet), 0, 0
    for shortest in [1, 3, 4, 5, 6, 7, 8, 9, 12, 12]:
        is_wide = rng.random() < 0.5
        count = rng.choice([1, 30, 30, 6000])
        words = [
            "".join(rng.choices(alphabet, k=shortest + rng.choice([0, 0, 1, 2, 5, 90])))
            for _ in range(count)
        ]
        literals = list({folded(word, is_wide): None for word in words})
        pieces = [word[: rng.choice([5, 99, 200])] for word in rng.choices(words, k=500)]
        text = "".join(piece.swapcase() + " " * rng.choice([0, 1, 9]) for piece in pieces)
        numbers = range(len(literals))
        triggered = [[n // 2] for n in numbers] + [[len(literals) - 1]]
        others = [rng.choices(numbers, k=n % 3) for n in numbers]
        needs = Needs(triggered, others, [rng.choices(numbers, k=3) for _ in numbers])
        ours, theirs = (
            make(literals, needs, False, is_wide) for make in (scanner_for, PythonScanner)
        )
        expected = list(theirs.candidates(text, None).items())
        assert list(ours.candidates(text, None).items()) == expected
        candidates += len(expected)
        for start, stop in [(0, 5000), (4090, 4100), (len(text) - 99, len(text) + 9)]:
            expected = theirs.places(text, start, stop, None)
            assert ours.places(text, start, stop, None) == expected
            places += len(expected)
    assert candidates > 80
    assert places > 1500


def host_rules(count):
    return [rf"^https?://(?:[^/]+\.)?cdn\.example\.com/[a-z]+/h{i}\b" for i in range(count)]


def test_a_call_costs_nothing_for_the_members_that_cannot_match():
    def cost(count):
        patterns, url = PatternSet(host_rules(count)), "https://cdn.example.com/ads/h7?id=1"
        assert patterns.matching(url) == [7]
        assert list(patterns._members.compiled) == [7]
        return python_calls(lambda: patterns.matching(url)).total()

    assert cost(2000) == cost(100) > 0


@needs_kernel
def test_building_is_linear():
    small, large = (python_calls(lambda n=n: PatternSet(host_rules(n))).total() for n in (50, 500))
    assert small < large <= 11 * small


@needs_kernel
def test_a_member_runs_only_where_its_prefix_is():
    words = [f"word{i}x" for i in range(200)]
    patterns, text = PatternSet(words), "".join(f"{word}{' ' * 2000}" for word in words * 2)
    assert [match[0] for _, match in patterns.finditer(text)] == words * 2
    assert patterns.matching(text) == list(range(200))
    assert 0 < sum(member._steps for member in patterns) < len(text) / 10


@pytest.mark.thorough
@needs_kernel
@pytest.mark.parametrize("semantics", SEMANTICS)
@pytest.mark.parametrize(
    "sources",
    [
        ["a", "a[abc]*d|a"],
        ["b[abc]*", "ab"],
        ["ab", "b[abc]*(?=$)"],
        ["ab", "bc|b[abc]*d"],
        ["ab", "bc(?=[abc]*$)"],
        [f"cabc[abc]*{letter}" for letter in "defghijklm"],
    ],
)
def test_finditer_is_linear(sources, semantics):
    def steps(count):
        patterns, text = PatternSet(sources, semantics=semantics), "cab" * count
        calls = python_calls(lambda: list(patterns.finditer(text))).total()
        small = PatternSet(sources, semantics=semantics)
        check_the_alternation(small, text[:600])
        # Some of the sets match only where a "d" follows.
        assert check_the_alternation(small, text[:60] + "d")
        return calls + sum(member._steps for member in patterns)

    assert 0 < steps(10_000) <= 15 * steps(1000)
