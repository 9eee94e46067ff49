"""The tables of RE2, which Go shares; of Rust's regex; and of PCRE2, with UTF and without UCP."""

from __future__ import annotations

from ecmare.syntax.assertions import LINE_ANCHORS, AssertionKind
from ecmare.syntax.engines import sets
from ecmare.syntax.perl.grammars import Construct, Grammar
from ecmare.syntax.perl.sets import cases_in_unicode

_ANCHORS: dict[str, AssertionKind] = {
    **dict.fromkeys(["^", "\\A"], "text-start"),
    **dict.fromkeys(["$", "\\z"], "text-end"),
    "\\b": "word-edge",
    "\\B": "not-word-edge",
}
_CONSTRUCTS: dict[str, Construct] = {
    **dict.fromkeys(["(?P<", "(?<"], "named-group"),
    **dict.fromkeys(["\\p", "\\P"], "property"),
    "\\x": "hex-2",
    "\\x{": "hex-braced",
}
_CONTROLS = {"a": 7, "f": 12, "n": 10, "r": 13, "t": 9}
_OF_A_BACKTRACKER = {
    **dict.fromkeys(["(?=", "(?!", "(?<=", "(?<!"], "lookaround"),
    **dict.fromkeys(["(?P=", "\\k"], "backreferences"),
    "(?>": "atomic groups",
    "(?(": "conditionals",
    "(?#": "comment groups",
}
_BRACED = r"write \x{hhhh}"

Counts = tuple[int, int | None] | None


def _counts(inside: str) -> Counts:
    low, comma, high = inside.partition(",")
    if not inside.isascii() or not low.isdigit() or not (high or "0").isdigit():
        return None
    return int(low), int(high) if high else None if comma else int(low)


def _counts_in_re2(inside: str) -> Counts:
    """A number with a leading zero, or with ten digits, makes the braces plain text."""
    numbers = inside.split(",")
    is_odd = any(len(each) > 9 or (each[:1] == "0" and each != "0") for each in numbers)
    return None if is_odd else _counts(inside)


def _counts_in_rust(inside: str) -> Counts:
    return _counts(",".join(each.strip() or each for each in inside.split(",")))


def _counts_in_pcre(inside: str) -> Counts:
    low, *others = (each.strip(" \t") for each in inside.split(","))
    return _counts(",".join([low or "0" * any(others), *others]))


def _is_word(name: str) -> bool:
    return f"_{name}".isidentifier()


RE2 = Grammar(
    engine="RE2",
    anchors=_ANCHORS,
    constructs={**_CONSTRUCTS, "\\Q": "quote"},
    refused={"\\C": r"the byte \C"},
    hints={"\\u": _BRACED, "\\U": _BRACED, "\\Z": r"write \z"},
    class_escape=sets.escape_in_re2,
    cases=cases_in_unicode,
    has_ascii_classes=True,
    posix_classes="named",
    has_optional_minimum=False,
    has_flags_anywhere=True,
    has_fixed_lookbehind=True,
    shows_groups=True,
    lacks=_OF_A_BACKTRACKER,
    controls={**_CONTROLS, "v": 11},
    digits="octal",
    escapes_beyond_ascii=False,
    property_named=sets.property_in_re2,
    folds_classes=True,
    has_lax_ranges=True,
    flag_letters=frozenset("imsU"),
    takes_flags=lambda _, remove: remove != "",
    counts_in=_counts_in_re2,
    most_count=1000,
    counts_multiply=True,
    second_quantifier="invalid",
    repeats_anchors=True,
    repeats_past_flags=True,
    is_name=_is_word,
    has_duplicate_names=True,
)


def _takes_flags_in_rust(add: str, remove: str | None) -> bool:
    letters = add + (remove or "")
    return remove != "" and 0 < len(letters) == len(set(letters))


RUST = Grammar(
    engine="Rust",
    anchors={
        **_ANCHORS,
        **dict.fromkeys(["\\<", "\\b{start}"], "word-start"),
        **dict.fromkeys(["\\>", "\\b{end}"], "word-end"),
        "\\b{start-half}": "no-word-before",
        "\\b{end-half}": "no-word-after",
    },
    constructs={
        **_CONSTRUCTS,
        **dict.fromkeys(["\\u{", "\\U{"], "hex-braced"),
        "\\u": "hex-4",
        "\\U": "hex-8",
    },
    refused={},
    hints={"\\Z": r"write \z"},
    class_escape=sets.escape_in_rust,
    cases=sets.cases_in_rust,
    has_ascii_classes=False,
    posix_classes="named",
    has_optional_minimum=False,
    has_flags_anywhere=True,
    has_fixed_lookbehind=True,
    shows_groups=True,
    lacks=_OF_A_BACKTRACKER | {f"\\{digit}": "backreferences" for digit in range(1, 10)},
    controls={**_CONTROLS, "v": 11},
    open_escapes="b",
    digits="invalid",
    escapes_beyond_ascii=False,
    escapes_surrogates=False,
    property_named=sets.property_in_rust,
    folds_classes=True,
    has_class_operators=True,
    flag_letters=frozenset("imsRUux"),
    takes_flags=_takes_flags_in_rust,
    counts_in=_counts_in_rust,
    has_literal_braces=False,
    most_count=2**32 - 1,
    second_quantifier="repeat",
    repeats_anchors=True,
    is_name=lambda name: name.translate(dict.fromkeys(b".[]", "0")).isidentifier(),
)

PCRE = Grammar(
    engine="PCRE",
    anchors={**_ANCHORS, "$": "last-line-end", "\\Z": "last-line-end"},
    constructs={
        **_CONSTRUCTS,
        **dict.fromkeys(["(?P=", "\\k<", "\\k'", "\\k{"], "named-reference"),
        **dict.fromkeys(["\\g", "\\g{"], "any-reference"),
        **dict.fromkeys(["\\Q", "\\E"], "quote"),
        "(?'": "named-group",
        "(?(": "conditional",
        "\\x": "hex-1-or-2",
        "\\N{U": "hex-braced",
        "\\o{": "octal-braced",
        "\\c": "control",
        "\\N": "not-line-feed",
        "\\R": "line-break",
    },
    refused={
        **{f"\\{letter}": rf"the escape \{letter}" for letter in "CGKX"},
        **dict.fromkeys(["(?R", "(?&", "(?P>", "(?+", "\\g<", "\\g'"], "recursion"),
        **{f"(?{sign}{digit}": "recursion" for sign in ("", "-") for digit in range(10)},
        **{f"(?({sign}": "this kind of condition" for sign in "RDV?*+-<'"},
        **dict.fromkeys(["(?*", "(?<*"], "a lookaround that is not atomic"),
        "(*": "a verb such as (*SKIP)",
        "(?C": "a callout",
        "(?|": "a branch reset",
        "(?[": "an extended class",
    },
    hints={"\\u": _BRACED, "\\U": _BRACED},
    class_escape=sets.escape_in_pcre,
    cases=cases_in_unicode,
    has_ascii_classes=True,
    posix_classes="named",
    has_optional_minimum=True,
    has_flags_anywhere=True,
    has_fixed_lookbehind=False,
    shows_groups=True,
    controls={**_CONTROLS, "b": 8, "e": 27},
    class_letters="dDsSwWhHvV",
    open_escapes="0123456789N",
    digits="pcre",
    escapes_surrogates=False,
    property_named=sets.property_in_pcre,
    line_anchors={**LINE_ANCHORS, "^": "inner-line-start"},
    flag_letters=frozenset("^aimnrsxJU"),
    takes_flags=lambda *_: True,
    counts_in=_counts_in_pcre,
    most_count=65_535,
    widest_varying_lookbehind=255,
    is_name=lambda name: _is_word(name) and not name[0].isdigit() and len(name) <= 128,
    has_forward_references=True,
)
