"""Check the dialects of RE2, Rust and PCRE2 on those engines themselves.

    python -m tests.harness.check_engines 5000 [--seed N]

That many random patterns are read in each dialect: ecmare must take and refuse what the engine does, and
find its matches. That many of JavaScript's are translated to each, and to several at once: a proved
result must compile there, and give the source's answers.
"""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from random import Random
from typing import Any

import ecmare
from ecmare.analysis.deciding import unmodelled
from ecmare.analysis.patterns import Analysed
from ecmare.fuzz.cases import is_allowed, texts_for
from ecmare.fuzz.features import tokens
from ecmare.fuzz.grammar import any_flags, any_pattern, random_letters
from ecmare.fuzz.protocol import Case
from ecmare.unicode import utf16
from tests.harness import engines
from tests.harness.tally import count_verdicts

TARGETS = [
    *((each,) for each in engines.MODULES),
    ("ecma", "re2", "rust"),
    ("ecma", "python", "pcre"),
]
#: Spellings of the three, which are put into JavaScript's patterns.
_WORDS = r"""\A \z \Z \< \> \b{start} \b{end-half} \h \H \v \V \N \R \e \a \Qa*\E \Q \E \x{61} \x6 \u{61}
    \U00000061 \o{141} \141 \0 \8 \cA \c; \_ \é \  \# \g1 \g{-1} \g{n} \k{n} \k'n' (?P=n) (?P<n> (?'n'
    (?> (?#c) (?(1) (?i) (?-i) (?m) (?s) (?U) (?x) (?n) (?^) (?) (?-u) (?-u: (?u: (?U: (?x: (?i-:
    [[:alpha:]] [[:^upper:]] [:lower:] [[:word:]] [[:foo:]] [a[b]] [a&&b] [^a--b] [a-c~~b] []a] [^]]
    [\d-a] [a-\d] [--a] [a-c-e] [[] && -- \pL \pl \PN \p{Greek} \p{^Lu} \p{lu} \p{L&} \p{sc:Greek}
    \p{sc!=Greek} \p{Is_Letter} \p{C} \p{Any} {,2} {,} {01} {1001} {1} {2}{3} + + ? * # ] [ { }"""
_FRAGMENTS = [*_WORDS.split(), " ", " ", "\n", "{ 1, 2 }"]
_FOR_A_BACKTRACKER = {"lookahead", "lookbehind", "backreferences"}
_SECONDS = 1


def _texts(rng: Random, pattern: str, flags: str, letters: str) -> list[str]:
    """Return some texts that UTF-8 can hold."""
    short = ("".join(each) for n in range(3) for each in product(letters[:3] + "\n", repeat=n))
    made = (text for _ in range(4) for text in texts_for(rng, pattern, flags, letters))
    return [text for text in {*short, *made} if not re.search("[\ud800-\udfff]", text)]


def _drawn(rng: Random, names: Sequence[str]) -> tuple[str, str, str]:
    """Most of the patterns for an automaton have nothing that it is sure to refuse."""
    without = _FOR_A_BACKTRACKER if {"re2", "rust"} & {*names} and rng.random() < 0.7 else set()
    while True:
        letters = random_letters(rng)
        flags = "".join(each for each in any_flags(rng, letters) if each in "ims") + "u"
        pattern = utf16.joined(any_pattern(rng, flags, letters))
        if rng.random() < 0.05:  # An engine may factor alternatives that begin alike.
            pattern = f"{pattern}{rng.choice(letters)}|{pattern}{rng.choice(letters)}"
        is_plain = len(pattern) <= 50 and not re.search("[\ud800-\udfff\0]", pattern)
        if is_plain and is_allowed(Case(pattern, flags), without):
            return pattern, flags, letters


def _in_braces(token: str) -> str:
    is_numbered = re.fullmatch(r"\\u(\w{4}|\{\w+\})", token)
    return f"\\x{{{token[2:].strip('{}')}}}" if is_numbered else token


def _unless_slow(check: Callable[[], str]) -> str:
    try:
        return check()
    except Exception as error:
        if "match limit exceeded" not in str(error):
            raise
        return "gives up on a text"


def as_a_source(rng: Random, dialect: str) -> str:
    original, flags, letters = _drawn(rng, [dialect])
    parts = [_in_braces(each) for each in tokens(original)]
    for _ in range(rng.choice([0, 1, 1, 2])):
        at = rng.randint(0, len(parts))
        parts[at : at + rng.randint(0, 1)] = [rng.choice(_FRAGMENTS)]
    pattern = f"(?{flags[:-1]})" * (flags != "u") + "".join(parts)
    try:
        ours = ecmare.compile(pattern, syntax=dialect)
    except ecmare.UnsupportedError:
        return "is not supported"
    except ecmare.PatternError as error:
        is_wrong = engines.is_valid(dialect, pattern)
        return f"! takes {pattern!a}, but ecmare says {error.msg}" if is_wrong else "refuses it too"
    if not engines.is_valid(dialect, pattern):
        reason = engines.compiled(dialect, pattern)
        return (
            "finds it too large"
            if re.search("too large|size limit|multiple repeat", str(reason))
            else f"! refuses {pattern!a}: {reason}"
        )
    analysed = Analysed.given(ours, "", "ecma", None)
    if isinstance(theirs := engines.compiled(dialect, pattern), str):
        return "takes it, though the package does not"
    if unmodelled.inside_a_character(analysed):
        return "is not modelled"
    depth = None
    if unmodelled.rule_of_its_own(analysed, True):
        depth = 0 if unmodelled.rule_of_its_own(analysed, False) else 1
    for text in _texts(rng, original, flags, letters + "a"):
        a, b = engines.spans(ours, text, 0), engines.spans(theirs, text, ours.groups)
        if (bool(a), a[:depth]) != (bool(b), b[:depth]):
            return f"! reads {pattern!a} otherwise on {text!a}: {b}, not {a}"
    return "gives the same matches"


def contradiction(
    pattern: str,
    flags: str,
    made: ecmare.Translation,
    names: Sequence[str],
    by: str,
    texts: list[str],
) -> str | None:
    """Run a proved translation on each of its engines. JavaScript's is ecmare, with `u` and with `v`."""
    source, depth = ecmare.compile(pattern, flags), {"test": 0, "search": 1}.get(by)
    most = max(made.groups.values(), default=0)
    for name in [*names, *"v" * ("ecma" in names)]:
        with warnings.catch_warnings(action="error"):
            if name in engines.MODULES:
                theirs = engines.compiled(name, made.pattern)
            elif name == "python":
                theirs = re.compile(made.pattern)
            else:
                theirs = ecmare.compile(made.pattern, "u" if name == "ecma" else "v")
        if isinstance(theirs, str) and engines.is_valid(name, made.pattern):
            return "is proved, but only the package refuses it"
        if isinstance(theirs, str):
            return f"! /{pattern!a}/{flags} becomes {made.pattern[:200]!a}, which {name} refuses: {theirs}"
        for text in texts:
            a, b = engines.spans(source, text, 0), engines.spans(theirs, text, most)
            b = b and [b[0], *(b[new] for new in made.groups.values())]
            if (bool(a), a[:depth]) != (bool(b), b[:depth]):
                return f"! /{pattern!a}/{flags} becomes {made.pattern[:200]!a}: {name} differs on {text!a}"
    return None


def as_a_target(rng: Random, names: Sequence[str]) -> str:
    pattern, flags, letters = _drawn(rng, names)
    while not ecmare.is_valid(pattern, flags):
        pattern, flags, letters = _drawn(rng, names)
    by = rng.choice(["test", "search", "search", "groups"])
    return _translated(pattern, flags, names, by, _texts(rng, pattern, flags, letters), _SECONDS)


def of_a_real_one(row: dict[str, Any], names: Sequence[str], by: str) -> str | None:
    """Translate a pattern, read with `u`. Return None if it is invalid, or is plainly not for the target."""
    pattern, flags = row["pattern"], "".join(f for f in row.get("flags", "") if f in "imsy") + "u"
    without = {"invalid", *[*_FOR_A_BACKTRACKER, "m"] * (by == "search" and "pcre" not in names)}
    if not is_allowed(Case(pattern, flags), without):
        return None
    return _translated(
        pattern, flags, names, by, _texts(Random(0), pattern, flags, "a0-\n\ré "), None
    )


def _translated(
    pattern: str, flags: str, names: Sequence[str], by: str, texts: list[str], timeout: float | None
) -> str:
    try:
        made = ecmare.translate(pattern, flags, target=names, by=by, timeout=timeout)
    except ecmare.UnsupportedError:
        return "cannot express it"
    except ecmare.LimitError:
        return "has no answer in time"
    if made.answer.witness is not None or not made.answer.proved:
        return "has no proof"
    return _unless_slow(
        lambda: contradiction(pattern, flags, made, names, by, texts) or "is proved"
    )


def verdicts(rng: Random, count: int) -> Iterator[str]:
    """Yield the kind of each result. A failure begins with an exclamation mark."""
    for _ in range(count):
        results = [
            (f"from {each}", _unless_slow(partial(as_a_source, rng, each)))
            for each in engines.MODULES
        ]
        results += [(f"to {','.join(each)}", as_a_target(rng, each)) for each in TARGETS]
        yield from (
            "! " * (kind[0] == "!") + f"{what}: {kind.lstrip('! ')}" for what, kind in results
        )


if __name__ == "__main__":
    sys.exit(count_verdicts(__doc__, verdicts))
