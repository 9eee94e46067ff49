"""What several test modules share."""

import gzip
import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from contextlib import suppress
from itertools import product
from pathlib import Path
from random import Random

import pytest

import ecmare
from ecmare.core.lower import for_posix, lower
from ecmare.derivative.automaton import Cache
from ecmare.derivative.locations import Location
from ecmare.derivative.scanner import Scanner
from ecmare.fuzz.patterns import random_flags, random_pattern, random_text
from ecmare.papers.rules import RulesEngine
from ecmare.support.nodejs import find_node
from ecmare.support.trampoline import run
from ecmare.syntax.dialects import parse
from ecmare.unicode.charset import EDGE

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("ECMARE_SHARED") or ROOT.parent / "shared")

needs_kernel = pytest.mark.skipif(not ecmare.HAS_KERNEL, reason="the kernel is not in use")

ECMA_ENGINES = ["auto", "spec", "derivative", pytest.param("vm", marks=needs_kernel)]
POSIX_ENGINES = ["auto", "spec", "derivative", "llmatch", "antimirov"]
#: Those that can run `&` and `~`.
BOOLEAN_ENGINES = POSIX_ENGINES[:-1]
EVERY_ENGINE = [
    *(("ecma", engine) for engine in ("auto", "spec", "derivative")),
    pytest.param("ecma", "vm", marks=needs_kernel),
    *(("posix", engine) for engine in POSIX_ENGINES),
]


def first_then_slow(count):
    """Number the seeds or parts of a test. CI repeats the first on each build, and runs the rest once."""
    return [0, *(pytest.param(each, marks=pytest.mark.slow) for each in range(1, count))]


def require(present, what):
    """Skip for want of something outside the project, except in CI, which must have it."""
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {what}")


def require_node():
    require(find_node(), "Node.js")


def require_gnu_grep():
    found = shutil.which("grep") and subprocess.run(["grep", "--version"], capture_output=True)
    require(found and b"GNU grep" in found.stdout, "GNU grep")


def shared(name):
    where = "in ../shared, or in the folder that ECMARE_SHARED names"
    require((SHARED / name).exists(), f"{name} {where}; see docs/conformance.md#vectors")
    return SHARED / name


def shared_rows(name):
    with (gzip.open if name.endswith(".gz") else open)(
        shared(name), "rt", encoding="utf-8"
    ) as file:
        return [json.loads(line) for line in file]


def spans(match):
    """Return UTF-16 spans in the form that the vectors use."""
    if match is None:
        return None
    return [
        None if match[g] is None else list(match.span_utf16(g)) for g in range(match.re.groups + 1)
    ]


def cases(count, features, seed=0, longest=7):
    """Yield seeded triples of a pattern, its flags and a text."""
    rng = Random(seed)
    for _ in range(count):
        flags = random_flags(rng, features)
        yield random_pattern(rng, features, flags), flags, random_text(rng, features, longest)


def all_texts(alphabet, longest):
    return ["".join(letters) for n in range(longest + 1) for letters in product(alphabet, repeat=n)]


def core_of(pattern, flags="", *, posix=True, syntax="boolean"):
    core = lower(parse(pattern, "".join(sorted(flags)), syntax))
    return for_posix(core) if posix else core


def spans_by_rules(pattern, text):
    """Return every span of `text` that `pattern` matches."""
    lowered = core_of(pattern)
    search = RulesEngine(lowered).read(text)
    return {(i, j) for i in range(len(text) + 1) for j in run(search.ends(lowered.root, i))}


def with_enough_time(attempt, shortest=0.25):
    """Call `attempt(timeout)`. A busy machine can overrun any, so it is then given a longer one."""
    for timeout in (shortest, 1, 4, 16):
        with suppress(ecmare.MatchTimeout):
            return attempt(timeout)
    return attempt(64)


def location(text, pos):
    scanner = Scanner(text, Cache())
    before, after = (ord(text[i]) if 0 <= i < len(text) else EDGE for i in (pos - 1, pos))
    return Location(before, after, lambda look: scanner.holds(look, pos))


def python(*argv, **options):
    """Run this interpreter, with the project on its path."""
    env = {**os.environ, "PYTHONPATH": str(ROOT), **options.pop("env", {})}
    return subprocess.run(
        [sys.executable, *map(str, argv)], capture_output=True, env=env, timeout=240, **options
    )


def python_calls(action):
    """Count the calls that `action` makes to ecmare's Python functions, by name."""
    calls = Counter()

    def count(frame, event, _):
        if event == "call" and frame.f_globals.get("__name__", "").startswith("ecmare"):
            calls[frame.f_code.co_name] += 1

    sys.setprofile(count)
    try:
        action()
    finally:
        sys.setprofile(None)
    return calls
