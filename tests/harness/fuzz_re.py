"""Check `syntax="python"` against `re`: on seeded random patterns, or on those of real packages.

    python -m tests.harness.fuzz_re 500000 [--seed N]
    python -m tests.harness.fuzz_re --survey

A difference is a failure unless ecmare gave a `DialectWarning` for the pattern. `--survey` takes the
patterns that Python's library and Pygments' lexers compile, and runs them on the library's source.
"""

from __future__ import annotations

import argparse
import ast
import re
import signal
import sys
import sysconfig
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from random import Random
from typing import Any, TypeVar

import ecmare

_ATOMS = [
    *"aaaabbbc..^$ \n#_1éÉſKkıİ😀}]-",
    *(rf"\{letter}" for letter in "dDsSwWbBAZn.\\ 1120"),
    *(
        "[ab]",
        "[^a]",
        "[]a]",
        "[a-c]",
        r"[\W1]",
        r"[^\S\n]",
        "[h-l]",
        r"[\d-]",
        "[É-Ï]",
        "(?P=n)",
        "(?#c)",
    ),
    *(r"\x61", r"\u00e9", r"\141", r"\N{DIGIT ONE}"),
]
_OPENINGS = [
    *"(((",
    "(?:",
    "(?:",
    "(?P<n>",
    "(?=",
    "(?!",
    "(?<=",
    "(?<!",
    "(?>",
    "(?i:",
    "(?-i:",
    "(?a:",
    "(?sx:",
    "(?(1)",
]
_QUANTIFIERS = [*"**++??", "{2}", "{,2}", "{1,3}", "{2,}", "{0}", "{,}"]
#: Bits of syntax, for patterns that are mostly not valid.
_SCRAPS = [
    *"()[]{}\\|?*+^$-,:#<>=!P aiLmsux0178\n",
    "(?",
    "(?P",
    "(?i)",
    "(?x)",
    r"\N{",
    r"\x",
    r"\U",
]
_TEXT = "aaaabbbcAB \n\n_1٣éÉsſkKKiıİ😀\x1c"
_TEXTS_PER_PATTERN = 4
_SHORT = 20
_KNOWN_FLAGS = int(re.A | re.I | re.M | re.S | re.U | re.X)
#: The seconds after which a pattern is taken to be exponential in `re`.
_PATIENCE = 2

T = TypeVar("T")


class _TooSlowError(Exception):
    pass


def with_patience(action: Callable[[], T]) -> T | None:
    """Return what `action` does, or None if it takes too much processor time, as `re` can."""

    def give_up(*_: object) -> None:
        raise _TooSlowError

    before = signal.signal(signal.SIGVTALRM, give_up)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, _PATIENCE)
        return action()
    except _TooSlowError:
        return None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def random_pattern(rng: Random, depth: int = 2) -> str:
    def term() -> str:
        is_group = depth and rng.random() < 0.35
        atom = (
            f"{rng.choice(_OPENINGS)}{random_pattern(rng, depth - 1)})"
            if is_group
            else rng.choice(_ATOMS)
        )
        return atom + (rng.choice(_QUANTIFIERS) + rng.choice(["", "", "", "?", "+"])) * (
            rng.random() < 0.35
        )

    counts = rng.choices([0, 1, 1, 1, 2, 2, 3], k=rng.choice([1, 1, 1, 2, 3]))
    return "|".join("".join(term() for _ in range(count)) for count in counts)


def _answers(pattern: Any, text: str) -> list[object]:
    """Return the spans of a pattern's matches, from many positions.

    A short text gets `match` at each one, as a flag such as `(?a:...)` can make `re`'s `search` skip
    a position that matches.
    """
    if len(text) > _SHORT:
        found = [pattern.search(text, pos) for pos in range(0, len(text), 50)]
    else:
        found = [pattern.fullmatch(text), *(pattern.match(text, i) for i in range(len(text) + 1))]
    return [match and match.regs for match in found]


def verdict(source: str, flags: int, texts: Iterable[str], engine: str = "auto") -> str:
    """Return "same", "invalid" or "warned", or else what the difference is."""
    theirs = ours = None
    with warnings.catch_warnings(record=True, action="always") as caught:
        with suppress(re.error, OverflowError, ValueError):
            theirs = re.compile(source, flags)
        ecmare.purge()
        with suppress(ecmare.PatternError):
            ours = ecmare.compile(source, flags, syntax="python", engine=engine)
    if not (ours and theirs):
        return (
            f"only {'ecmare' if ours else 're'} takes {source!r}, {flags}"
            if ours or theirs
            else "invalid"
        )
    if any(each.category is ecmare.DialectWarning for each in caught):
        return "warned"
    if ours.groupindex != theirs.groupindex:
        return f"the names differ in {source!r}"
    for text in texts:
        if _answers(ours, text) != _answers(theirs, text):
            return f"{source!r}, {flags} differs on {text[:60]!r}"
    return "same"


def random_case(rng: Random) -> tuple[str, int, list[str]]:
    """Return a pattern, which may be invalid, its flags, and some texts."""
    is_scrap = rng.random() < 0.25
    source = "".join(rng.choices(_SCRAPS, k=rng.randint(1, 7))) if is_scrap else random_pattern(rng)
    flags = sum(flag for flag in (re.A, re.I, re.M, re.S, re.X) if rng.random() < 0.2)
    alphabets = (rng.choices(_TEXT, k=3) + list("ab") for _ in range(_TEXTS_PER_PATTERN))
    texts = ["".join(rng.choices(letters, k=rng.randint(0, 6))) for letters in alphabets]
    return source, flags, texts


def random_verdicts(rng: Random, count: int, engine: str = "auto") -> Iterator[str]:
    return (verdict(*random_case(rng), engine) for _ in range(count))


def library_patterns() -> Iterator[tuple[str, int]]:
    """Yield the pattern and flags of each call such as `re.compile("...", re.I)` in Python's library."""
    library = Path(sysconfig.get_path("stdlib"))
    for file in (file for file in library.rglob("*.py") if "site-packages" not in file.parts):
        with suppress(SyntaxError, ValueError):
            for node in ast.walk(ast.parse(file.read_bytes())):
                match node:
                    case ast.Call(
                        ast.Attribute(ast.Name("re"), name), [ast.Constant(str(source)), *_]
                    ):
                        named = (
                            each.attr for each in ast.walk(node) if isinstance(each, ast.Attribute)
                        )
                        flags = {
                            re.RegexFlag[each] for each in named if each in re.RegexFlag.__members__
                        }
                        yield from [(source, sum(flags))] * (
                            name != "escape" and not sum(flags) & ~_KNOWN_FLAGS
                        )


def _pygments_patterns() -> Iterator[tuple[str, int]]:
    lexers = import_module("pygments.lexers")
    for _, aliases, *_ in lexers.get_all_lexers():
        lexer = lexers.get_lexer_by_name(aliases[0]) if aliases else None
        for rules in getattr(lexer, "_tokens", {}).values():
            yield from ((rule[0].__self__.pattern, rule[0].__self__.flags) for rule in rules)


def survey_verdicts() -> Iterator[str]:
    library = Path(sysconfig.get_path("stdlib"))
    texts = [
        (library / name).read_text(encoding="utf-8")[400:1900]
        for name in ("textwrap.py", "this.py")
    ]
    with warnings.catch_warnings(action="ignore"):
        patterns = sorted({*library_patterns(), *_pygments_patterns()})
    for source, flags in patterns:
        yield with_patience(partial(verdict, source, flags, texts)) or "slow"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "patterns", type=int, nargs="?", default=0, help="each is tried on four texts"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--survey", action="store_true")
    args = parser.parse_args()
    tally = Counter[str]()
    for each in (
        survey_verdicts() if args.survey else random_verdicts(Random(args.seed), args.patterns)
    ):
        is_wrong = " " in each
        tally["different" if is_wrong else each] += 1
        if is_wrong:
            print(ascii(each), flush=True)
    print(", ".join(f"{count:,} {kind}" for kind, count in tally.most_common()))
    return int("different" in tally)


if __name__ == "__main__":
    sys.exit(main())
