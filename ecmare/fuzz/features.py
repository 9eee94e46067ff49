"""What a case uses. That is read from its spelling, so an invalid pattern has features too."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from ecmare.api.compiling import is_valid
from ecmare.fuzz.protocol import Case
from ecmare.support.errors import Error

#: The features that can be left out. Most have a least case: an engine that refuses it lacks them.
FEATURES: dict[str, Case | None] = {
    **{flag: Case("a", flag) for flag in "dgimsuvy"},
    "lookahead": Case("(?=a)"),
    "lookbehind": Case("(?<=a)"),
    "backreferences": Case(r"(a)\1"),
    "named-groups": Case("(?<a>a)"),
    "duplicate-names": Case("(?<a>a)|(?<a>b)"),
    "modifiers": Case("(?i:a)"),
    "properties": Case(r"\p{L}", "u"),
    "lazy": Case("a*?"),
    "counts": Case("a{2}"),
    "word-boundaries": Case(r"\b"),
    **dict.fromkeys(("annex-b", "invalid", "non-ascii", "astral", "surrogates", "code-units")),
}
_ALIASES = {"lookaround": "lookahead lookbehind", "class-set": "v", "sticky": "y", "unicode": "u v"}
_ALIASES |= {"property": "properties", "word-boundary": "word-boundaries"}

_TOKEN = re.compile(
    r"""  (?P<lookahead>\(\?[=!]) | (?P<lookbehind>\(\?<[=!]) | (?P<named_groups>\(\?<[^>()\[\]]*>)
        | (?P<modifiers>\(\?[a-z-]+:) | (?P<parentheses>\(\?:) | (?P<groups>\()
        | (?P<backreferences>\\[1-9]\d*|\\k<[^>()\[\]]*>) | (?P<word_boundaries>\\[bB])
        | (?P<counts>\{\d+,?\d*\}) | (?P<repeats>[*+?]) | (?P<alternatives>\|) | (?P<dot>\.)
        | (?P<anchors>[$^]) | (?P<negation>\[\^) | (?P<classes>\[) | (?P<strings>\\q\{)
        | (?P<operators>&&|--) | (?P<properties>\\[pP]\{[\w=]*\}) | (?P<class_escapes>\\[dDsSwW])
        | (?P<escapes>\\(?:u\{\w*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|0[0-7]*|.)) | .""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_IN_A_CLASS = {"strings", "operators", "properties", "class-escapes", "escapes"}
_IMPLIED = {"counts": "repeats", "negation": "classes", "named-groups": "groups"}
_CHARACTERS = {
    "non-ascii": re.compile("[^\0-\x7f]"),
    "astral": re.compile("[\U00010000-\U0010ffff]"),
    "surrogates": re.compile("[\ud800-\udfff]"),
    "line-ends": re.compile("[\n\r\u2028\u2029]"),
}


def features_named(names: Iterable[str]) -> set[str]:
    """Check a user's names. Each may be singular or plural."""
    known = {each.removesuffix("s") or each: each for each in FEATURES} | _ALIASES
    found = set()
    for name in filter(None, map(str.strip, names)):
        key = name.lower().replace("_", "-")
        if (meant := known.get(key.removesuffix("s") or key)) is None:
            raise Error(f"unknown feature {name!r}; the features are {', '.join(FEATURES)}")
        found.update(meant.split())
    return found


def tokens(pattern: str) -> list[str]:
    return [found[0] for found in _TOKEN.finditer(pattern)]


def traits(case: Case) -> frozenset[str]:
    """Return a case's features, and finer ones that tell one cause of a difference from another."""
    found = {name for name, some in _CHARACTERS.items() if some.search(case.pattern + case.text)}
    if "astral" in found and {"u", "v"}.isdisjoint(case.flags):
        found.add("code-units")
    return _of_pattern(case.pattern, case.flags) | found


@lru_cache(maxsize=64)
def _of_pattern(pattern: str, flags: str) -> frozenset[str]:
    found = {*flags, *_of_tokens(pattern, "v" in flags)}
    found |= {_IMPLIED[each] for each in found & _IMPLIED.keys()}
    if not is_valid(pattern, flags):
        found.add("invalid")
    elif {"u", "v"}.isdisjoint(flags) and not is_valid(pattern, "u"):
        found.add("annex-b")
    return frozenset(found)


def _of_tokens(pattern: str, classes_nest: bool) -> Iterator[str]:
    depth, previous, names = 0, "", set()
    for found in _TOKEN.finditer(pattern):
        token, kind = found[0], (found.lastgroup or "").replace("_", "-")
        if kind in ("classes", "negation") and (classes_nest or not depth):
            depth += 1
        elif depth and kind not in _IN_A_CLASS:
            depth -= token == "]"
            kind = "ranges" if token == "-" else "escapes" if token[0] == "\\" else ""
        elif token == "?" and previous in ("repeats", "counts"):
            kind = "lazy"
        elif kind == "named-groups":
            yield from ["duplicate-names"] * (token in names)
            names.add(token)
        elif kind == "modifiers":
            yield from set(token) & set("ims")
        elif kind == "backreferences" and token[1] == "k":
            yield "named-groups"
        if kind == "class-escapes":
            yield token.lower()
        elif kind == "escapes" and token[1:2].isalnum():
            yield r"\u{" if token.startswith(r"\u{") else token[:2]
        yield from [kind] * (kind not in ("", "parentheses"))
        previous = kind
