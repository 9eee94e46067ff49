"""`ecmare.re` beside `re`, in all that a program can see."""

import copy
import gc
import inspect
import mmap
import pickle
import re
import subprocess
import sys
import warnings
import weakref

import pytest

import ecmare
import ecmare.re
from tests.support import ROOT, needs_kernel


def outcome(module, program):
    """Return what a line of code gives or raises, with its warnings and where they point."""
    module.purge()
    names = {"re": module, "copy": copy, "pickle": pickle}
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            value = eval(compile(program, "program", "eval"), names)
            result = repr(value), type(value).__name__
        except Exception as error:
            result = type(error), str(error), getattr(error, "pos", None)
    return result, [(each.category, str(each.message), each.filename) for each in caught]


PROGRAMS = r"""
re.findall(r"^|\w+", "foo bar")
re.split(r"(?=[A-Z])", "FooBar")
re.split(r"(,)|;", "a,b;c", maxsplit=1)
re.split("", "")
re.sub("x*", "-", "axb")
re.sub("a", "b", "aaa", 1)
re.sub("a", "b", "aaa", count=-1)
re.sub("a", "b", "aaa", 1, count=1)
re.split("a", "b", 0, 0, 0)
re.sub("(a)|b", r"[\1\g<0>\n\0]", "ab")
re.sub("a", lambda m: None, "bab")
re.sub("a", lambda m: 1, "bab")
re.sub("a", b"x", "b")
re.sub("a", b"x", "ba")
re.sub(b"a", "x", b"a")
re.sub("a", None, "b")
re.sub("a", r"\q", "b")
re.sub("a", r"\g<n>", "b")
re.sub("(a)", r"\1", b"a")
re.sub(b"(a)", memoryview(br"\1\1"), bytearray(b"bab"))
re.match("(a)(b)?", "a").expand(r"\2\1")
re.match("(?:(a)|(b))*", "ba").lastindex
re.match("(?:(?P<x>a)|(?P<y>b))*", "ab").lastgroup
re.match("((a)b)", "ab").lastindex
re.match("(a)(b)?", "a").regs
re.match("(?P<n>a)?", "").groupdict("-")
re.match("a", "a").group(1)
re.match("a" * 80, "a" * 80)
pickle.dumps(re.match("a", "a"))
re.search("\ud83d\ude00|.", "😀\ud83d\ude00").span()
re.findall(".", "\ud83d\ude00")
re.sub("x", "\ude00", "\ud83dx")
re.compile("a$").search("ab", 0, 1).endpos
re.compile("^b|(?<=a)b").search("ab", 1)
re.compile("").search("ab", 2, 1)
re.compile("").search("ab", -5, 99).span()
re.compile("a").search(b"a")
re.compile(b"a").search("a")
re.compile("a").findall(None)
re.compile("a").search("a", None)
re.compile(b"a").search(memoryview(b"aXaX")[::2])
re.compile("(?i)(?s)a", re.X).flags
re.compile(b"a").flags, re.compile(b"(?a)a").flags, re.compile("(?a)a").flags
re.compile("a" * 300, re.I | re.M | 1 << 20)
re.compile("a").groupindex, re.compile("(?P<n>a)").groupindex
re.compile(b"\\w", re.L), re.compile(b"(?L:\\w)").findall(b"a")
re.compile("a", re.L)
re.compile("a", re.A | re.U)
re.compile("(?u)a", re.A)
re.compile(b"a", re.U)
re.compile(br"\u0061")
re.compile(b"(?u:a)")
re.compile(b"(?P<\xe9>a)")
re.compile("(a)(?(+1)b)")
re.compile("a(")
re.compile("a{99999999999}")
re.compile("[[a]")
re.findall("[a&&b]", "a&")
re.sub("[a--b]", "", "a")
re.compile(1)
re.compile(bytearray(b"a"))
re.compile("a", "i")
re.compile(re.compile("a"), re.I)
re.compile("a") == re.compile("a", re.U), re.compile("a") != re.compile(b"a")
pickle.loads(pickle.dumps(re.compile("(?i)a", re.M)))
[(s.search(), s.match(), s.match(), s.search()) for s in [re.compile("a|").scanner("baa")]]
re.Scanner([(r"(\w)\1", "twice"), (r"(\w)", lambda s, t: t), (" ", None)]).scan("aab é")
re.Scanner([(r"\w", lambda s, t: s.match.span())], re.U).scan("é!")
re.escape("a.b"), re.error, re.RegexFlag, re.NOFLAG, re.Pattern[str], re.Match[bytes]
"""
#: Without the kernel, these raise or warn alike, but not in `re`'s very words or from its very line.
WRONG_CALLS = r"""
re.compile("a").search()
list(re.match("a", "a"))
re.sub("(a)", r"\g<+1>", "a")
re.compile("a").match("a", 0, 1, 2)
re.compile("a").finditer("a", start=1)
re.compile("a").search("a", 2**70)
re.compile("a").sub("b")
re.compile("a").split("a", 1.5)
"""


@pytest.mark.parametrize(
    "program",
    [
        *PROGRAMS.strip().splitlines(),
        *(pytest.param(each, marks=needs_kernel) for each in WRONG_CALLS.strip().splitlines()),
    ],
)
def test_a_program_sees_what_re_gives(program):
    assert outcome(ecmare.re, program) == outcome(re, program)


def test_it_has_every_public_name_with_its_signature():
    assert ecmare.re.__all__ == re.__all__
    assert (ecmare.re.error, ecmare.re.RegexFlag) == (re.error, re.RegexFlag)
    for name in [*re.__all__, "Scanner", "DEBUG"]:
        ours, theirs = getattr(ecmare.re, name), getattr(re, name)
        if inspect.isfunction(theirs):
            described = [
                [(p.name, p.kind, p.default) for p in inspect.signature(each).parameters.values()]
                for each in (ours, theirs)
            ]
            assert [p for p in described[0] if p[0] != "timeout"] == described[1]


def test_both_kinds_of_object_pass_for_each_other():
    ours, theirs = ecmare.re.compile("(a)", re.I), re.compile("(a)", re.I)
    assert (type(ours), type(ours.match("a"))) == (ecmare.re.Pattern, ecmare.re.Match)
    for module in (re, ecmare.re):
        assert all(isinstance(each, module.Pattern) for each in (ours, theirs))
        assert all(isinstance(each.match("a"), module.Match) for each in (ours, theirs))
        assert not isinstance(ours, module.Match)
        assert not isinstance(ecmare.compile("a"), module.Pattern)
    assert ours == theirs == ours
    assert len({ours, theirs}) == 1
    assert type(ecmare.re.search(theirs, "A")) is type(re.search(ours, "A")) is ecmare.re.Match
    assert ecmare.compile(ours) == ecmare.compile(theirs)


def test_a_pattern_is_its_own_copy_and_can_be_weakly_held():
    pattern = ecmare.re.compile("a", timeout=9)
    assert copy.deepcopy(pattern) is pattern is weakref.ref(pattern)() is pattern.match("a").re
    assert pickle.loads(pickle.dumps(pattern)).timeout == 9
    assert b"ecmare.re." not in pickle.dumps(pattern)


def test_the_classes_pickle_too():
    for kind in (ecmare.re.Pattern, ecmare.re.Match, ecmare.re.Pattern[str], ecmare.re.Scanner):
        assert pickle.loads(pickle.dumps(kind)) == kind


def test_only_an_iterator_holds_a_buffer():
    buffer = bytearray(b"ab" * 50_000)
    match, matches = ecmare.re.search(b"(a)(b)", buffer), ecmare.re.finditer(b"a", buffer)
    with pytest.raises(BufferError):
        buffer.clear()
    del matches
    gc.collect()
    buffer[:] = b"x"
    assert (match.groups(), match.span(2)) == ((b"x", b""), (1, 2))
    with mmap.mmap(-1, 4) as memory:
        match = ecmare.re.match(b"(\0)+", memory)
    assert match.span(1) == (3, 4)


def test_linear_and_timeout():
    linear = [ecmare.re.compile(each).linear for each in ("(a+)+$", r"(a)\1", "(?>a|b)(a)?(?(1)b)")]
    assert linear == [True, False, True]
    assert not ecmare.re.compile(b"a", re.LOCALE).linear
    slow = r"(.*)(.*)(.*)(.*)(.*)\5\4\3\2\1!", "a" * 3000 + "b!"
    with pytest.raises(ecmare.MatchTimeout):
        ecmare.re.match(*slow, timeout=0.05)
    with pytest.raises(ecmare.MatchTimeout):
        ecmare.re.match(ecmare.re.compile(slow[0]), slow[1], timeout=0.05)
    with pytest.raises(ecmare.Error, match="timeout"):
        ecmare.re.compile("a", timeout=0)


def test_re_is_not_asked_about_an_ordinary_pattern(monkeypatch):
    monkeypatch.setattr("ecmare.re.stdlib.compile", None)
    ecmare.re.purge()
    assert ecmare.re.sub(r"(?i)(?P<n>[a-z])(?(n)\d|x)", r"\g<n>", "A1") == "A"


TYPED = """
import re as theirs
from typing import assert_type

import ecmare.re as re

def first(pattern: re.Pattern[str], text: str) -> str | None:
    match: re.Match[str] | None = pattern.search(text)
    return match and match.group()

def takes_theirs(pattern: theirs.Pattern[bytes]) -> None: ...

first(re.compile("a", re.I | re.X, timeout=1), "a")
takes_theirs(re.compile(b"a"))
assert_type(re.compile("a").linear, bool)
assert_type(re.sub(theirs.compile("a"), lambda m: m[0], "a", count=1), str)
assert_type(re.subn(b"a", b"", bytearray()), tuple[bytes, int])
assert_type([m.span() for m in re.finditer("a", "a")], list[tuple[int, int]])
re.search("a", b"a")  # type: ignore[call-overload]
try:
    re.install(timeout=1)
except re.error as error:
    print(error.pos)
"""


@pytest.mark.slow
def test_a_type_checker_takes_code_written_for_re(tmp_path):
    (tmp_path / "typed.py").write_text(TYPED)
    command = [sys.executable, "-m", "mypy", "--strict", tmp_path / "typed.py"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
