"""`Pattern`, `Match` and the module functions, on the kernel's classes and on Python's."""

import copy
import gc
import re
import weakref
from functools import partial

import pytest

import ecmare
from ecmare.syntax.dialects import DIALECTS


@pytest.fixture(params=["auto", "spec"])
def compile(request):
    return partial(ecmare.compile, engine=request.param)


def test_the_two_semantics():
    assert ecmare.search("a|ab", "ab").group() == "a"
    assert ecmare.search("a|ab", "ab", semantics="posix").group() == "ab"


def test_a_match_reads_like_re(compile):
    source, text = r"(?<word>[a-z]+)(-)?((\d)(\d))", "  abc12 "
    ours, theirs = (
        compile(source).search(text, 1, 7),
        re.compile(source.replace("?<", "?P<")).search(text, 1, 7),
    )
    assert isinstance(ours, ecmare.Match)
    for read in (
        lambda m: (m.group(), m.group(0, "word", 2), m[3], m["word"], m.group(True)),
        lambda m: (m.groups(), m.groups("-"), m.groups(default=0), m.groupdict()),
        lambda m: (m.span(), m.span(2), m.start("word"), m.end(3), m.start(2)),
        lambda m: (
            m.lastindex,
            m.lastgroup,
            m.string,
            m.pos,
            m.endpos,
            m.re.groups,
            dict(m.re.groupindex),
        ),
        lambda m: m.expand(r"\g<word>\2\3\n\\\g<0>\0\101\-"),
    ):
        assert read(ours) == read(theirs)
    assert repr(ours) == "<ecmare.Match object; span=(2, 7), match='abc12'>"
    assert copy.copy(ours) is ours is copy.deepcopy(ours)


@pytest.mark.parametrize("group", [2, -1, "other", 1.0, None, 10**30])
def test_no_such_group(compile, group):
    match = compile("(a)").search("a")
    for read in (match.group, match.span, match.start, match.end, match.span_utf16):
        with pytest.raises(IndexError, match="no such group"):
            read(group)


def test_a_shared_name_reads_the_group_that_took_part(compile):
    pattern = compile("(?<n>a)|(?<n>b)|c")
    assert [(m["n"], m.span("n"), m.lastgroup) for m in pattern.finditer("abc")] == [
        ("a", (0, 1), "n"),
        ("b", (1, 2), "n"),
        (None, (-1, -1), None),
    ]
    assert pattern.sub(r"[\g<n>]", "abc") == "[a][b][]"


def test_pos_and_endpos(compile):
    assert compile("^b").search("ab", 1) is None
    assert compile("(?<=a)b$").search("abc", pos=1, endpos=2).span() == (1, 2)
    assert compile("").search("ab", 5).span() == (2, 2)
    assert compile("").search("ab", 2, 1) is None
    assert compile("a").match(string="ba", pos=1)
    assert compile("a", "y").search("ba") is None
    assert compile("a", "y").findall("aaba") == ["a", "a"]


def test_fullmatch_is_the_best_match_that_ends_at_the_end(compile):
    assert compile("(a|ab)(c?)").fullmatch("ab").groups() == ("ab", "")
    assert compile("a$", "m").fullmatch("a\n") is None


def test_iteration_and_splitting_are_javascripts(compile):
    assert compile("|a").findall("a") == ["", ""]
    assert compile("x*").sub("-", "axb") == "-a--b-"
    assert compile("").split("abc") == ["a", "b", "c"]
    assert compile("(-)|,").split("a-b,c", maxsplit=2) == ["a", "-", "b", None, "c"]
    assert compile(",", "y").split("a,b") == ["a", "b"]
    assert (compile("").split(""), compile("a").split("")) == ([], [""])
    assert compile("(a)|(b)").findall("ab") == [("a", ""), ("", "b")]


def test_sub(compile):
    assert compile("a").subn("é😀", "aba", count=1) == ("é😀ba", 1)
    assert compile("a").sub(lambda m: None, "aba") == "b"
    with pytest.raises(TypeError, match="str"):
        compile("a").sub(lambda m: 1, "a")
    with pytest.raises(ZeroDivisionError):
        compile("a").sub(lambda m: 1 / 0, "a")


@pytest.mark.parametrize("template", [r"\2", r"\g<x>", r"\g<", r"\g", r"\q", "\\", r"\777"])
def test_a_bad_template_is_refused_even_with_no_match(compile, template):
    with pytest.raises(ecmare.PatternError, match="template"):
        compile("(a)").sub(template, "b")


def test_without_u_a_character_is_a_code_unit(compile):
    first, second = compile(".").finditer("😀")
    assert (first[0], first.span(), first.span_utf16()) == ("\ud83d", (0, 1), (0, 1))
    assert (second[0], second.span(), second.span_utf16()) == ("\ude00", (0, 1), (1, 2))
    assert compile("b").search("😀😀b", 1).span_utf16() == (4, 5)
    assert compile("(.)(.)").sub(r"\1\2", "😀") == "😀"
    assert compile("").sub("-", "😀") == "-\ud83d-\ude00-"
    assert compile("-").sub("", "\ud83d-\ude00") == "😀"


def test_with_u_two_surrogates_side_by_side_are_one_character(compile):
    text = "a\ud83d\ude00b"
    match = compile("a(.)b", "u").search(text)
    assert (match[1], match.span(1), match.span_utf16(1)) == ("😀", (1, 3), (1, 3))
    assert compile(r"\ude00", "u").search(text) is None
    assert compile(r"\ud83d", "u").search(text, 0, 2).span() == (1, 2)


@pytest.mark.parametrize(
    "call",
    [
        lambda p: p.search(b"a"),
        lambda p: p.finditer(None),
        lambda p: p.search("a", "1"),
        lambda p: p.search("a", 0, 1, 2),
        lambda p: p.search(),
        lambda p: p.search("a", string="a"),
        lambda p: p.search("a", start=1),
        lambda p: p.sub(1, "a"),
        lambda p: p.sub(("a",), "a"),
        lambda p: p.split("a", 1.5),
        lambda p: p.parse_tree(b""),
    ],
)
def test_wrong_types_in_a_call(compile, call):
    with pytest.raises(TypeError):
        call(compile("a"))


@pytest.mark.parametrize(
    "arguments",
    [{"pattern": bytearray()}, {"pattern": []}, {"flags": None}, {"engine": 1}, {"timeout": "1"}],
)
def test_wrong_types_in_compile(arguments):
    with pytest.raises(TypeError, match="must be"):
        ecmare.compile(**{"pattern": "a", **arguments})


@pytest.mark.parametrize(
    "options",
    [{"semantics": "pcre"}, {"syntax": "perl"}, {"engine": "x"}, {"parser": "x"}, {"timeout": 0}],
)
def test_wrong_values_in_compile(options):
    with pytest.raises(ecmare.Error, match=next(iter(options))):
        ecmare.compile("a", **options)


@pytest.mark.parametrize(
    ("pattern", "options", "words"),
    [
        (r"(a)\1", {"semantics": "posix", "engine": "llmatch"}, '"auto" and "spec" can'),
        (r"(a)\1", {"engine": "derivative"}, "backreference"),
        ("a", {"engine": "antimirov"}, "posix"),
        ("a", {"engine": "vm", "semantics": "posix"}, "ecma"),
        ("a", {"engine": "llmatch"}, "posix"),
        ("a&b", {"syntax": "boolean"}, "posix"),
        ("~a", {"syntax": "boolean", "semantics": "posix", "engine": "antimirov"}, "complement"),
        ("a", {"syntax": "ere", "parser": "regexp-tree"}, "native"),
    ],
)
def test_unsupported_combinations_say_what_can_run(pattern, options, words):
    with pytest.raises(ecmare.UnsupportedError, match=words):
        ecmare.compile(pattern, **options)


def test_a_pattern_is_its_arguments():
    pattern = ecmare.compile("a", "mi", semantics="js")
    ecmare.purge()
    same = ecmare.compile("a", re.I | re.M)
    assert pattern is not same
    assert (pattern, hash(pattern)) == (same, hash(same))
    assert pattern != ecmare.compile("a", "im", timeout=1)
    assert (pattern.pattern, pattern.flags, pattern.semantics, pattern.syntax, pattern.engine) == (
        ("a", "im", "ecma", "ecma", "auto")
    )
    assert (
        repr(ecmare.compile("a", "i", semantics="posix"))
        == "ecmare.compile('a', 'i', semantics='posix')"
    )
    assert copy.deepcopy(pattern) is pattern
    with pytest.raises(AttributeError):
        pattern.flags = ""


def test_linear():
    assert ecmare.compile("(?=(a+)+)").linear
    assert not ecmare.compile(r"(a)\1").linear
    assert not ecmare.compile("a", engine="spec").linear


def test_module_functions_take_res_arguments():
    assert ecmare.match("A", "ab", re.I).span() == (0, 1)
    assert ecmare.fullmatch("a.", "a\n", flags=re.S)
    assert [m[0] for m in ecmare.finditer("a|ab", "ab", semantics="posix")] == ["ab"]
    assert ecmare.findall(ecmare.compile("."), "ab") == ["a", "b"]
    assert ecmare.sub("a", "b", "Aaa", 2, "i") == "bba"
    assert ecmare.subn("a", "b", "aa") == ("bb", 2)
    assert ecmare.split(",", "a,b,c", 1) == ["a", "b,c"]
    with pytest.raises(ecmare.Error, match="compiled"):
        ecmare.search(ecmare.compile("a"), "a", "i")


def test_escape():
    assert ecmare.escape("a.b-c /\n\u2028\ud800é😀") == r"\x61\.b\x2dc\x20\/\n\u2028\ud800é😀"
    text = "".join(map(chr, range(300))) + "\udc00😀"
    assert all(ecmare.fullmatch(ecmare.escape(text), text, flags) for flags in ("", "u", "v"))


@pytest.mark.parametrize("syntax", [*DIALECTS, "boolean"])
def test_each_syntax_has_its_own_escaping(syntax):
    text = "".join(map(chr, range(300))) + "😀"
    pattern = ecmare.escape(text, syntax=syntax)
    assert ecmare.is_valid(pattern, syntax=syntax)
    assert ecmare.fullmatch(pattern, text, syntax=syntax, semantics="posix")


def test_validity_depends_on_the_syntax():
    assert [ecmare.is_valid(r"\d", syntax=syntax) for syntax in ("ecma", "ere")] == [True, False]
    assert ecmare.escape("a.b", syntax="ere") == r"a\.b"
    with pytest.raises(ecmare.PatternError, match="give that the same syntax"):
        ecmare.compile(ecmare.escape("a.b"), syntax="ere")


def test_the_errors_form_one_family():
    assert ecmare.error is ecmare.PatternError
    exported = (getattr(ecmare, name) for name in ecmare.__all__)
    raised = {each for each in exported if isinstance(each, type) and issubclass(each, Exception)}
    assert raised > {
        ecmare.PatternError,
        ecmare.UnsupportedError,
        ecmare.LimitError,
        ecmare.LexError,
    }
    assert [error for error in raised if not issubclass(error, ecmare.Error | Warning)] == []
    assert issubclass(ecmare.Error, ValueError)
    assert issubclass(ecmare.MatchTimeout, ecmare.LimitError)
    assert issubclass(ecmare.MatchTimeout, TimeoutError)


def test_every_exported_name_exists():
    assert {"compile", "PatternSet", "worst_case"} <= set(ecmare.__all__)
    assert all(hasattr(ecmare, name) and name in dir(ecmare) for name in ecmare.__all__)


def test_a_text_that_holds_its_own_match_is_collected(compile):
    class Text(str):
        pass

    text = Text("ab")
    text.matches = compile("(a)", semantics="posix").finditer(text)
    text.match = next(text.matches)
    watcher = weakref.ref(text)
    del text
    ecmare.purge()
    gc.collect()
    assert watcher() is None


def test_annotations_and_regs_ported_from_re():
    assert ecmare.Pattern[str].__origin__ is ecmare.Pattern
    assert ecmare.Match[str].__origin__ is ecmare.Match
    assert ecmare.search("(a)|(b)", "xb", timeout=10**400).regs == ((1, 2), (-1, -1), (1, 2))


@pytest.mark.parametrize("engine", ["auto", "spec"])
@pytest.mark.parametrize("flags", ["", "i"])
def test_a_reference_to_a_shared_name_reads_the_group_that_took_part(engine, flags):
    source = r"(?:(?:(?<n>a+)|(x)(?<n>b)|(?<n>c)(?<m>d)|(?<n>)e|f)\k<n>)+(?<=\k<n>)!"
    pattern = ecmare.compile(source, flags, engine=engine)
    texts = ["aaaa!", "xbb!", "cdc!", "e!", "f!", "aaxbbfcdc!", "aA!", "xba!", "aaxba!", "cdd!"]
    assert [bool(pattern.fullmatch(t)) for t in texts] == [*[True] * 6, flags == "i", *[False] * 3]


def test_the_flags_are_of_the_class_that_an_annotation_names():
    assert (ecmare.NOFLAG, ecmare.I, ecmare.RegexFlag(8)) == (0, 2, ecmare.MULTILINE)
    assert isinstance(ecmare.NOFLAG | ecmare.I | ecmare.S, ecmare.RegexFlag)
    assert ecmare.compile("a", ecmare.NOFLAG).flags == ""
    assert ecmare.compile("a", ecmare.NOFLAG | ecmare.I | ecmare.S).flags == "is"
