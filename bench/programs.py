"""Time whole small programs on ecmare and on `re`, from the first compile to the last result.

    python -m bench.programs [NAME...]

Each run starts with both caches empty, and both modules must give the same result.
"""

from __future__ import annotations

import keyword
import re
import sys
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean
from types import ModuleType
from typing import Any

import ecmare
from bench.costs import LEXER_RULES
from bench.timing import best
from bench.workloads import python_source

CODE = python_source(400_000)
LINES = CODE.splitlines()
NAMES = sorted(set(re.findall(r"\b[a-z]{5,12}\b", CODE)))
CHAT = CODE[:150_000].replace(", ", " 😀 ")
PROGRAMS: list[Callable[[Any], object]] = []
program = PROGRAMS.append


def _posix(module: ModuleType) -> dict[str, str]:
    return {"semantics": "posix"} if module is ecmare else {}


@program
def routes(m: Any) -> object:
    """Many patterns, each tried on a few short texts."""
    table = [m.compile(rf"^/{name}/(\d+)(?:/([\w-]+))?/?$") for name in NAMES[:300]]
    paths = [f"/{name}/{i}/edit" for i, name in enumerate(NAMES[:300:3])]
    return [next(filter(None, (route.match(path) for route in table))).groups() for path in paths]


@program
def definitions(m: Any) -> object:
    """A new pattern for each name, used once to find its definition in one file."""
    return [
        m.findall(rf"def {name}\(([^)]*)\)|{name} = (\w+)", CODE[:50_000]) for name in NAMES[:200]
    ]


@program
def glossary(m: Any) -> object:
    """One long list of words, on each line."""
    known = m.compile(rf"\b(?:{'|'.join(NAMES)})\b")
    return [known.sub(r"[\g<0>]", line) for line in LINES[:3000]]


@program
def linter(m: Any) -> object:
    """A few patterns on every line."""
    checks = [
        r"\s+$",
        r"\bexcept\s*:",
        r"[^=!<>]==\s*(None|True|False)\b",
        r"^\s*import \w+, ",
        r"\t",
    ]
    return [
        [i for i, line in enumerate(LINES) if check.search(line)]
        for check in map(m.compile, checks)
    ]


@program
def extensions(m: Any) -> object:
    """A pattern that ends in `$`, on long texts."""
    ending = m.compile(r"(\w+)\W*$")
    return [ending.search(CODE[start : start + 5000])[1] for start in range(0, 300_000, 1000)]


@program
def scanner(m: Any) -> object:
    """A loop of `match` from a position, in a text with emoji."""
    token, pos, ends = m.compile(r"\w+|\s+|[^\w\s]+"), 0, []
    while found := token.match(CHAT, pos):
        ends.append(pos := found.end())
    return ends


@program
def nested_calls(m: Any) -> object:
    """A replacement function that itself substitutes."""
    return m.sub(r"\(([^()]*)\)", lambda found: m.sub(r"\S+", "_", found[1]), CHAT)


@program
def exec_loop(m: Any) -> object:
    """A loop of `RegExp.exec` under the flag g, as JavaScript programs go through matches."""
    source, found = r"(\w+)\.(\w+)", []
    if m is re:
        call, pos = re.compile(source), 0
        while match := call.search(CHAT, pos):
            found.append((match[1], match[2]))
            pos = match.end()
    else:
        regexp = ecmare.RegExp(source, "g")
        while result := regexp.exec(CHAT):
            found.append((result[1], result[2]))
    return found


@program
def highlighter(m: Any) -> object:
    """Alternatives with a group each, and a replacement that asks which one matched."""
    words = m.compile("|".join(rf"\b({word})\b" for word in keyword.kwlist))
    return words.sub(lambda found: f"<{found.lastindex}>", CODE)


@program
def lexer(m: Any) -> object:
    rules = LEXER_RULES[1:]
    if m is ecmare:
        return [token.text for token in ecmare.Lexer(rules).tokenize(CODE)]
    return [found[0] for found in re.finditer("|".join(f"({rule})" for _, rule in rules), CODE)]


@program
def posix_settings(m: Any) -> object:
    """POSIX groups, from a pattern for each key."""
    settings = [f"{name} = {i}, {name.upper()}" for i, name in enumerate(NAMES[:200])]
    return [
        m.search(f"({line[:4]}[a-z]*) *= *([0-9]+), *(.*)", line, **_posix(m)).groups()
        for line in settings
    ]


def _afresh(run: Callable[[Any], object], module: ModuleType) -> object:
    module.purge()
    return run(module)


def main() -> None:
    speeds = {}
    for run in (each for each in PROGRAMS if each.__name__ in sys.argv[1:] or not sys.argv[1:]):
        name, runs = run.__name__, [partial(_afresh, run, module) for module in (ecmare, re)]
        if runs[0]() != runs[1]():
            raise SystemExit(f"ecmare and re give different results in {name}")
        ours, theirs = best(*runs)
        speeds[name] = theirs / ours
        print(
            f"{name:16}{ours * 1e3:9.1f} ms{theirs * 1e3:9.1f} ms for re{speeds[name]:8.2f} x",
            flush=True,
        )
    worst = min(speeds, key=speeds.__getitem__)
    print(
        f"ecmare runs at {geometric_mean(speeds.values()):.2f} x the speed of re "
        f"(geometric mean of {len(speeds)}); least {speeds[worst]:.2f} x, on {worst}"
    )


if __name__ == "__main__":
    main()
