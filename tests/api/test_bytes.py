"""A bytes pattern gives what the same pattern gives on Latin-1 text, from any buffer, in place."""

import array
import ctypes
import gc
import mmap
import pickle
import tracemalloc
import weakref
from random import Random

import pytest

import ecmare
from ecmare.fuzz.patterns import Features, random_pattern
from ecmare.support.limits import Budget
from tests.support import BOOLEAN_ENGINES, EVERY_ENGINE, needs_kernel, python

every_engine = pytest.mark.parametrize(("semantics", "engine"), EVERY_ENGINE)


def exact_copy(data):
    """A buffer with no byte after its end, so that AddressSanitizer sees a read there."""
    return (ctypes.c_char * len(data)).from_buffer_copy(data)


BUFFERS = [bytes, bytearray, memoryview, exact_copy, lambda data: memoryview(b"x" + data)[1:]]


def encoded(value):
    if isinstance(value, str):
        return value.encode("latin-1")
    return type(value)(map(encoded, value)) if isinstance(value, list | tuple) else value


def answers(pattern, text, pos, endpos, as_given):
    def seen(match):
        return match and (match.regs, match.groups(), match[0], match.span_utf16())

    template = as_given(r"<\g<0>é>" + r"\1" * (pattern.groups > 0))
    return [
        [seen(call(text, pos, endpos)) for call in (pattern.match, pattern.fullmatch)],
        [(seen(m), m.expand(template)) for m in pattern.finditer(text, pos, endpos)],
        pattern.findall(text),
        pattern.split(text),
        pattern.subn(template, text),
        pattern.sub(as_given("ÿ"), text, 2),
        pattern.sub(lambda match: match[0] * 2, text),
    ]


@pytest.mark.thorough
@every_engine
def test_bytes_equal_latin1_text(semantics, engine):
    rng, compared, matched = Random(engine + semantics), 0, 0
    features = Features(wide=True, backreferences=engine in ("auto", "vm", "spec"))
    count = 250 if engine in ("auto", "vm") else 50
    for _ in range(count):
        flags = "".join(flag for flag in "imsy" if rng.random() < 0.25)
        source = random_pattern(rng, features, flags)
        source = "".join(c if c <= "ÿ" else "µ" for c in source)
        longest = rng.choice([7, 7, 300]) if engine == "auto" and "\\1" not in source else 7
        text = "".join(rng.choices("aaabbcAkKéÉµ1 \n\xa0\0", k=rng.randint(0, longest)))
        bounds = rng.randint(0, 2), len(text) - rng.randint(0, 1)
        options = {"semantics": semantics, "engine": engine}
        try:
            with Budget(20_000):
                pattern = ecmare.compile(source, flags, **options, timeout=5)
                expected = encoded(answers(pattern, text, *bounds, str))
        except ecmare.LimitError:
            continue
        pattern = ecmare.compile(encoded(source), flags, **options)
        buffer = rng.choice(BUFFERS)(encoded(text))
        assert answers(pattern, buffer, *bounds, encoded) == expected, (source, flags, text)
        compared += 1
        matched += bool(pattern.search(buffer))
    assert compared > 0.8 * count
    assert matched > 0.4 * count


@pytest.mark.parametrize("engine", BOOLEAN_ENGINES)
def test_the_other_syntaxes(engine):
    options = {"semantics": "posix", "engine": engine}
    boolean = ecmare.compile(rb"(?<!x.)\b(\w+)\b&~(?:.*b.*)", syntax="boolean", **options)
    assert boolean.findall(bytearray(b"ab cd x ef gh"), 0, 12) == [b"cd", b"x", b"g"]
    ere = ecmare.compile(b"(a|a\xe9)[[:alpha:]]?", syntax="ere", **options)
    assert ere.search(b"-a\xe9\xff").regs == ((1, 4), (1, 3))


@needs_kernel
@pytest.mark.parametrize("source", ["needle", "[a-z]{6}$", r"(\w+)e$", r"(?<=d)le\b", "n.*"])
def test_a_scan_stops_at_the_end_of_a_buffer(source):
    pattern, oracle = ecmare.compile(source.encode()), ecmare.compile(source, engine="spec")
    pattern.findall(b" " * 1_000_000)  # Now it has its prefilter.
    matched = 0
    for length in range(140):
        text = ("-" * length + "needle")[: length + 6 - length % 3]
        expected = encoded(oracle.findall(text))
        assert pattern.findall(exact_copy(text.encode())) == expected
        matched += bool(expected)
    assert matched > 40  # A third of the texts end in the whole word.


@every_engine
def test_a_buffer_is_not_copied(semantics, engine):
    pattern = ecmare.compile(rb"(a+)b", semantics=semantics, engine=engine)
    pattern.match(b"aab").span(1)
    with mmap.mmap(-1, 50_000_000) as mapped:
        mapped[1000:1003] = b"aab"
        tracemalloc.start()
        try:
            assert pattern.match(mapped, 1000, 40_000_000)[1] == b"aa"
            assert tracemalloc.get_traced_memory()[1] < 1_000_000
        finally:
            tracemalloc.stop()


@every_engine
def test_a_held_buffer_cannot_be_resized_or_closed(semantics, engine):
    pattern = ecmare.compile(rb"(a|ab)(c|bcd)", semantics=semantics, engine=engine)
    mapped = mmap.mmap(-1, 9)
    mapped.write(b"abcd abcd")
    grown, view = bytearray(b"abcd abcd"), memoryview(b"abcd abcd")
    for buffer, change in [(mapped, mapped.close), (grown, grown.clear), (view, view.release)]:
        matches = pattern.finditer(buffer)
        with pytest.raises(BufferError):
            change()
        match, _ = matches
        del _
        with pytest.raises(BufferError):
            change()
        assert match.string is buffer
        assert match.groups() == (b"a", b"bcd")
        with pytest.raises(BufferError):
            pattern.sub(lambda _, change=change: change(), buffer)
        del match
        change()  # The iterator is finished, and holds nothing.
        assert next(matches, None) is None
    with pytest.raises(ValueError, match="closed"):
        pattern.search(mapped)


@every_engine
def test_a_memoryview_is_held_up_to_endpos_and_let_go_with_a_cycle(semantics, engine):
    pattern = ecmare.compile(rb"(a)b", semantics=semantics, engine=engine)
    view = memoryview(bytearray(b"ab ab ab"))
    cycle = [pattern.finditer(view, 1, 6), view]
    cycle.append(cycle)
    with pytest.raises(BufferError):
        view.release()
    assert next(cycle[0]).span(1) == (3, 4)
    gone = weakref.ref(view)
    del view, cycle
    gc.collect()
    gc.collect()
    assert gone() is None


@pytest.mark.parametrize("size", [1, 20])  # In a large set, members wait for their prefixes.
@pytest.mark.parametrize("is_finished", [True, False])
def test_a_sets_iterator_holds_a_memoryview_until_it_ends_or_is_dropped(size, is_finished):
    words = [b"w%dx" % number for number in range(size)]
    view = memoryview(b" ".join(words * 3))
    matches = ecmare.PatternSet(words).finditer(view)
    for _ in range(2):
        with pytest.raises(BufferError):
            view.release()
        next(matches)
    if is_finished:
        assert len([index for index, _ in matches]) == 3 * size - 2
    else:
        del matches
    view.release()


@every_engine
def test_a_match_keeps_its_spans_when_the_buffer_is_written_to(semantics, engine):
    pattern = ecmare.compile(rb"(a|ab)*(c|bcd)", semantics=semantics, engine=engine)
    count = 20_000 if engine == "auto" and ecmare.HAS_KERNEL else 3  # Enough for a DFA.
    buffer = bytearray(b"ababaababe abcd " * count)
    for match in pattern.finditer(buffer):
        start, end = match.span()
        buffer[start:end] = b"****"
        assert match.span(2) == (start + 1, end)
    assert buffer == b"ababaababe **** " * count


@needs_kernel
def test_groups_that_a_change_has_spoilt_are_an_error():
    buffer = bytearray(b"abcd")
    pattern = ecmare.compile(rb"(a|ab)(c|bcd)(d*)", semantics="posix")
    match = pattern.search(memoryview(buffer).toreadonly())
    buffer[:] = b"...."
    with pytest.raises(BufferError, match="changed"):
        match.groups()


@every_engine
def test_kinds_do_not_mix(semantics, engine):
    options = {"semantics": semantics, "engine": engine}
    for source, other in [(b"a", "a"), ("a", b"a"), ("a", bytearray(b"a"))]:
        pattern = ecmare.compile(source, **options)
        for method in ("search", "match", "fullmatch", "finditer", "findall", "split"):
            with pytest.raises(TypeError, match="the text must be"):
                getattr(pattern, method)(other)
        for replacement in (other, lambda _, other=other: other):
            with pytest.raises(TypeError, match="must be"):
                pattern.sub(replacement, source)
        with pytest.raises(TypeError, match="a template must be"):
            pattern.match(source).expand(other)


@every_engine
def test_every_shape_of_buffer(semantics, engine):
    pattern = ecmare.compile(b"bc|^$", semantics=semantics, engine=engine)
    assert pattern.search(array.array("H", b"abcd")).span() == (1, 3)
    assert pattern.search(memoryview(b"abcd").cast("B", (2, 2)))[0] == b"bc"
    assert pattern.search(array.array("B"))[0] == b""
    assert type(pattern.sub(bytearray(b"x"), bytearray(b"a"))) is bytes
    assert pattern.sub(lambda _: memoryview(b"x"), b"abc") == b"ax"
    with pytest.raises(TypeError, match="contiguous"):
        pattern.search(memoryview(b"abcd")[::2])


def test_a_buffer_that_holds_its_own_match_is_collected():
    class Packet(bytearray):
        pass

    packet = Packet(b"aa")
    packet.matches = ecmare.finditer(b"(a)", packet)
    packet.first = next(packet.matches)
    watcher = weakref.ref(packet)
    del packet
    gc.collect()
    assert watcher() is None


def test_the_interface_round_a_bytes_pattern():
    pattern = ecmare.compile(b"(?<n>\xe9)", "i")
    assert (pattern.pattern, pattern.groupindex) == (b"(?<n>\xe9)", {"n": 1})
    assert pattern != ecmare.compile("(?<n>é)", "i")
    assert pickle.loads(pickle.dumps(pattern)).search(b"\xc9").groupdict() == {"n": b"\xc9"}
    assert repr(pattern) == r"ecmare.compile(b'(?<n>\xe9)', 'i')"
    assert repr(ecmare.match(b"a+", b"a" * 99)).endswith("aaa...'>")
    assert pattern.parse_tree(b"\xc9").flatten() == "É"
    assert ecmare.is_valid(b"a")
    assert not ecmare.is_valid(b"(")
    everything = bytes(range(256))
    for syntax in ("ecma", "ere"):
        assert ecmare.fullmatch(ecmare.escape(everything, syntax=syntax), everything, syntax=syntax)
    for flag in "uv":
        with pytest.raises(ecmare.PatternError, match=f"cannot have the flag {flag}"):
            ecmare.compile(b"a", flag)
    for refused in (ecmare.RegExp, ecmare.find_divergence, lambda b: ecmare.compile(bytearray(b))):
        with pytest.raises(TypeError, match="must be a str"):
            refused(b"a")


def test_the_cache_never_compares_bytes_with_text():
    program = "import ecmare; print([ecmare.compile(p).pattern for p in ('a', b'a', 'a')])"
    assert python("-bb", "-c", program, text=True).stdout == "['a', b'a', 'a']\n"
