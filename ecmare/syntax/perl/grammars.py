"""A table for each dialect of the Perl family: all that the parser must know of it."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping

from ecmare.support.record import changed, record
from ecmare.support.typing import Literal
from ecmare.syntax.assertions import LINE_ANCHORS, AssertionKind
from ecmare.syntax.perl.sets import (
    cases_in_re,
    cases_in_running_re,
    cases_in_unicode,
    class_escape,
    property_in_grep,
    running_class_escape,
)
from ecmare.unicode.charset import CharSet

#: What a spelling begins.
Construct = Literal[
    "named-group", "named-reference", "conditional", "keep", "hex-2", "hex-4", "hex-8", "hex-braced",
    "named-character", "control", "property", "hex-1-or-2", "octal-braced", "quote", "line-break",
    "not-line-feed", "any-reference",
]  # fmt: skip


@record
class Grammar:
    #: The name of the dialect's own engine, for warnings.
    engine: str
    #: Each of these three maps a spelling, from its backslash or its parenthesis on.
    anchors: Mapping[str, AssertionKind]
    constructs: Mapping[str, Construct]
    #: Valid there, but not supported here. The value is what an error calls it.
    refused: Mapping[str, str]
    #: Advice on spellings that belong to another dialect.
    hints: Mapping[str, str]
    #: These give the members of a class such as `\w` by its letter, and add the other cases of some
    #: characters. The second argument of each is the flag `a`.
    class_escape: Callable[[str, bool], CharSet]
    cases: Callable[[CharSet, bool], CharSet]
    #: Whether `\d`, `\s`, `\w` and `\b` know only ASCII, whatever the flags.
    has_ascii_classes: bool
    #: What `[[:alpha:]]` is: just characters; a class; or a class, but one that is not supported.
    posix_classes: Literal["plain", "named", "refused"]
    #: Whether `{,n}` is a quantifier.
    has_optional_minimum: bool
    #: Whether `(?i)` may stand anywhere, and holds to the end of its group.
    has_flags_anywhere: bool
    has_fixed_lookbehind: bool
    #: Whether users see the groups. If not, only what can move a match is worth a warning.
    shows_groups: bool
    #: Whether it runs under its own engine's rules. If not, the parts that they affect get a warning.
    runs_natively: bool = False
    joins_surrogates: bool = True
    is_bytes: bool = False

    # The rest have Python's values unless a table gives others.

    #: Spellings that are an error, with what the engine lacks, such as "lookaround".
    lacks: Mapping[str, str] = {}
    #: The letters after a backslash that stand for a character, and for a class.
    controls: Mapping[str, int] = {"a": 7, "b": 8, "f": 12, "n": 10, "r": 13, "t": 9, "v": 11}
    class_letters: str = "dDsSwW"
    #: Those that can be a whole escape, or the start of a longer one.
    open_escapes: str = "0123456789"
    #: What a backslash and digits are. Python and PCRE tell a reference from octal in different ways.
    digits: Literal["python", "pcre", "octal", "invalid"] = "python"
    #: Whether a backslash may stand before a character beyond ASCII, and may spell a surrogate.
    escapes_beyond_ascii: bool = True
    escapes_surrogates: bool = True
    #: Gives the members of `\p{...}`, or None for a name that is unknown. It is told of the flag `i`.
    property_named: Callable[[str, bool], CharSet | None] = property_in_grep
    #: Whether the flag `i` adds the other cases to a class such as `\w` or `\p{Lu}`.
    folds_classes: bool = False
    #: Whether classes nest, and have `&&`, `--` and `~~`.
    has_class_operators: bool = False
    #: Whether `[\d-z]` has a dash, and is not an error.
    has_lax_ranges: bool = False
    #: What `^` and `$` mean under the flag `m`.
    line_anchors: Mapping[str, AssertionKind] = LINE_ANCHORS
    #: The letters of `(?i)`; and where Python's rules for combining them do not hold, what it takes to be
    #: valid, given those that it adds and removes.
    flag_letters: frozenset[str] = frozenset("aiLmsux")
    takes_flags: Callable[[str, str | None], bool] | None = None
    #: Reads what stands between braces as a minimum and a maximum, or gives None if it is no quantifier.
    counts_in: Callable[[str], tuple[int, int | None] | None] | None = None
    has_literal_braces: bool = True
    #: The largest count; and whether it bounds the product of nested ones too.
    most_count: int = 2**32 - 2
    counts_multiply: bool = False
    #: What a quantifier after a quantifier is, but for the `?` of a lazy one.
    second_quantifier: Literal["possessive", "repeat", "invalid"] = "possessive"
    repeats_anchors: bool = False
    #: Whether `a(?i)*` repeats the `a`.
    repeats_past_flags: bool = False
    #: The most that a lookbehind can match, if its width varies.
    widest_varying_lookbehind: float = float("inf")
    is_name: Callable[[str], bool] = str.isidentifier
    has_duplicate_names: bool = False
    #: Whether a reference may come before its group has ended. That is not supported.
    has_forward_references: bool = False


_ANCHORS: dict[str, AssertionKind] = {
    "^": "text-start",
    "\\A": "text-start",
    "\\b": "word-edge",
    "\\B": "not-word-edge",
}
_CONSTRUCTS: dict[str, Construct] = {
    "(?P<": "named-group",
    "(?P=": "named-reference",
    "\\x": "hex-2",
}
#: Python 3.14 adds `\z`, and lets `\B` match in the empty text.
_BY_VERSION: dict[str, AssertionKind] = (
    {"\\z": "text-end"} if sys.version_info >= (3, 14) else {"\\B": "not-word-edge-in-text"}
)

PYTHON = Grammar(
    engine="re",
    anchors={**_ANCHORS, "$": "last-line-end", "\\Z": "text-end", **_BY_VERSION},
    constructs={
        **_CONSTRUCTS,
        "(?(": "conditional",
        "\\u": "hex-4",
        "\\U": "hex-8",
        "\\N{": "named-character",
    },
    refused={},
    hints={
        "(?<": "Python's spelling of a named group is (?P<name>...)",
        **dict.fromkeys(
            ["\\p", "\\P"], 'Python has no \\p{...}; choose syntax="ecma", with the u flag'
        ),
    },
    class_escape=class_escape,
    cases=cases_in_re,
    has_ascii_classes=False,
    posix_classes="plain",
    has_optional_minimum=True,
    has_flags_anywhere=False,
    has_fixed_lookbehind=True,
    shows_groups=True,
)

#: `re` as it would be with ecmare's version of Unicode, which is what a translation is about.
PORTABLE_RE = changed(PYTHON, runs_natively=True)
#: The same in each release: before 3.14, and from then on.
EACH_RE = [
    changed(PORTABLE_RE, anchors={**PORTABLE_RE.anchors, "\\B": kind})
    for kind in ("not-word-edge-in-text", "not-word-edge")
]
RUNNING_RE = changed(
    PORTABLE_RE,
    class_escape=running_class_escape,
    cases=cases_in_running_re,
    joins_surrogates=False,
)


def for_bytes(grammar: Grammar) -> Grammar:
    wide = "\\u", "\\U", "\\N{"
    constructs = {key: value for key, value in grammar.constructs.items() if key not in wide}
    hints = {spelling[:2]: r"a bytes pattern has only \xhh" for spelling in wide}
    return changed(grammar, constructs=constructs, hints={**grammar.hints, **hints}, is_bytes=True)


#: PCRE as GNU grep 3.8 sets it up: it knows the case of every letter, and `$` is the very end.
GREP_PCRE = Grammar(
    engine="PCRE",
    anchors={**_ANCHORS, "$": "text-end", "\\z": "text-end", "\\Z": "last-line-end"},
    constructs={
        **_CONSTRUCTS,
        "(?<": "named-group",
        "\\k<": "named-reference",
        "\\K": "keep",
        "\\x{": "hex-braced",
        "\\c": "control",
        **dict.fromkeys(["\\p", "\\P"], "property"),
    },
    refused={
        **dict.fromkeys(["\\Q", "\\E"], r"quoting with \Q...\E"),
        "\\G": r"the anchor \G",
        "\\g": r"a reference or a call with \g",
        "\\R": r"the line break \R",
        "\\X": r"the grapheme cluster \X",
        "\\C": r"the code unit \C",
        "\\e": r"the escape character \e",
        "\\o": r"the octal escape \o",
        **{f"\\{letter}": rf"the class \{letter}" for letter in "hHvVN"},
        "(*": "a verb such as (*SKIP)",
        "(?(": "a conditional",
        "(?|": "a branch reset",
        "(?'": "a name in quotes",
        "(?C": "a callout",
        **dict.fromkeys(["(?R", "(?&", "(?P>", "(?+"], "recursion"),
        **{f"(?{sign}{digit}": "recursion" for sign in ("", "-") for digit in range(10)},
        **{f"(?{letter}": f"the flag {letter}" for letter in [*"UJn^", "xx"]},
    },
    hints={
        "(?(": "write its two cases as alternatives",
        **dict.fromkeys(["\\u", "\\U"], r"PCRE writes \x{hhhh}"),
    },
    class_escape=class_escape,
    cases=cases_in_unicode,
    has_ascii_classes=True,
    posix_classes="refused",
    has_optional_minimum=False,
    has_flags_anywhere=True,
    has_fixed_lookbehind=False,
    shows_groups=False,
)
