"""Time `PatternSet` beside a loop and Hyperscan, and `ecmare grep` beside GNU grep.

    pip install hyperscan
    python -m bench.sets TEXTS [--rebar BENCHMARKS] [--only NAME]

TEXTS holds en.txt.gz, and user-agents.json.gz with uap-core's `patterns` and `agents`. BENCHMARKS is
that folder of a checkout of BurntSushi/rebar. Every answer is checked against the other side's.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from random import Random
from typing import Any

import ecmare
from bench.timing import best
from bench.workloads import python_source, read

#: A pattern and its flags.
Item = tuple[str, str]


def _first_by_loop(patterns: Sequence[Any], text: str) -> tuple[int, Any] | None:
    for index, pattern in enumerate(patterns):
        if match := pattern.search(text):
            return index, match
    return None


def _groups(found: tuple[int, Any] | None) -> object:
    return found and (found[0], found[1].span(), found[1].groups())


def user_agents(texts: Path) -> Iterator[str]:
    data = json.loads(read(texts / "user-agents.json.gz"))
    items, agents = data["patterns"], data["agents"]
    patterns = ecmare.PatternSet(items)
    loop = partial(_first_by_loop, [ecmare.compile(*item) for item in items])
    assert all(_groups(patterns.first(agent)) == _groups(loop(agent)) for agent in agents)
    a, b = best(*(partial(_each, first, agents) for first in (patterns.first, loop)), budget=2)
    yield f"first, warm: {a / len(agents) * 1e6:.1f} µs a string, {b / a:.1f} x the loop's speed"
    some = agents[::10][:200]

    def with_re() -> None:
        re.purge()
        compiled = [re.compile(source, re.I * ("i" in flags)) for source, flags in items]
        _each(partial(_first_by_loop, compiled), some)

    a, b = best(lambda: _each(ecmare.PatternSet(items).first, some), with_re, budget=2)
    yield f"building, and {len(some)} strings: {a * 1e3:.0f} ms, {a / b:.2f} x re's time"


def _each(call: Callable[[str], object], texts: Sequence[str]) -> None:
    for text in texts:
        call(text)


def _beside_hyperscan(name: str, items: Sequence[Item], text: str) -> str:
    hyperscan, data = import_module("hyperscan"), text.encode()
    database = hyperscan.Database()
    database.compile(
        expressions=[source.encode() for source, _ in items],
        ids=list(range(len(items))),
        flags=[
            hyperscan.HS_FLAG_SINGLEMATCH | hyperscan.HS_FLAG_CASELESS * ("i" in flags)
            for _, flags in items
        ],
    )

    def theirs() -> list[int]:
        found: list[int] = []
        database.scan(data, match_event_handler=lambda index, *_: found.append(index))
        return sorted(found)

    ours = partial(ecmare.PatternSet(items).matching, text)
    assert ours() == theirs()
    a, b = best(ours, theirs, budget=1)
    rate = f"{len(text) / a / 1e6:.0f} million characters a second"
    return f"{name}, {len(items):,} patterns: {rate}, {b / a:.2f} x Hyperscan's speed"


def secrets(texts: Path) -> Iterator[str]:
    """Scan for keys such as `NAME_KEY = ...`. Each name is a word of the text, so near misses are common."""
    text = read(texts / "en.txt.gz")
    names = Random(0).sample(sorted(set(re.findall(r"\b[a-z]{3,10}\b", text))), 300)
    items = [(rf"\b{name}_(?:key|token).{{0,20}}\b[a-z0-9]{{32}}\b", "i") for name in names]
    text += "".join(f"{name.upper()}_KEY = {'a1' * 16}\n" for name in names[:3])
    yield _beside_hyperscan("matching", items, text)


def rebar(folder: Path) -> Iterator[str]:
    """Two of rebar's benchmarks. noseyparker's scans source code, so here it scans Python's library."""
    items = []
    for line in read(folder / "regexes/wild/noseyparker.txt").splitlines():
        inline = re.match(r"(?:\(\?[is]+\))*", line)
        assert inline
        flags, source = inline[0].strip("(?)").replace(")(?", ""), line[inline.end() :]
        items.append((f"(?s:{source})" if "s" in flags else source, flags.replace("s", "")))
    yield _beside_hyperscan("noseyparker", items, python_source(4_000_000))
    words = read(folder / "regexes/dictionary/english/length-15.txt").split()
    text = read(folder / "haystacks/opensubtitles/en-medium.txt")
    yield _beside_hyperscan("dictionary", [(word, "") for word in words], text)


def hosts() -> Iterator[str]:
    rng = Random(0)
    names = ["".join(rng.choices("abcdefghijklmnopqrstuvwxyz", k=9)) for _ in range(21_000)]
    rules = [rf"^https?://(?:[^/]+\.)?{name}\.(?:com|net)[/:?]" for name in names[:20_000]]
    visited = names[:200] + names[20_000:]
    urls = [f"https://www.{name}.com/assets/app.js?v={i}" for i, name in enumerate(visited)]
    few, many = (partial(ecmare.PatternSet, rules[:count]) for count in (2000, 20_000))
    a, b = best(*(partial(_each, build().first, urls) for build in (few, many)))
    yield f"a URL: {a / len(urls) * 1e6:.1f} µs with 2,000 rules, {b / a:.2f} x that with 20,000"
    a, b = best(few, many)
    yield f"building: {a:.2f} s for 2,000 rules, {b / a:.1f} x that for 20,000"


def _grep(command: list[str], *words: object) -> tuple[bytes, float]:
    """Return what a grep prints, and its peak memory in MB."""
    environment = {**os.environ, "LC_ALL": "C.UTF-8"}
    child = subprocess.Popen([*command, *map(str, words)], stdout=subprocess.PIPE, env=environment)
    assert child.stdout
    printed = child.stdout.read()
    return printed, os.wait4(child.pid, 0)[2].ru_maxrss / 1000


def _beside_gnu(*words: object) -> str:
    commands = [sys.executable, "-m", "ecmare", "grep"], ["grep"]
    ours, theirs = (partial(_grep, command, *words) for command in commands)
    printed, peak = ours()
    assert printed == theirs()[0]
    a, b = best(ours, theirs)
    return f"{int(printed):,} lines in {a:.2f} s and {peak:.0f} MB, {a / b:.2f} x GNU grep's time"


def grep() -> Iterator[str]:
    """Time `ecmare grep` beside GNU grep, and take its peak memory.

    A child process's peak starts at its parent's, so this runs before the other measures, and keeps
    its texts in files.
    """

    def ids(count: int) -> Iterator[str]:
        rng = Random(0)
        return (f"{rng.getrandbits(64):016x}" for _ in range(count))

    with tempfile.TemporaryDirectory() as folder:
        log, wanted, large = (Path(folder, name) for name in ("log", "ids", "large"))
        with log.open("w") as file:
            for i, each in enumerate(ids(500_000)):
                file.write(f"2026-12-01T10:{i % 60:02} INFO request={each} took {i % 997} ms\n")
        for count in (50_000, 200_000):
            with wanted.open("w") as file:
                file.writelines(f"{each}\n" for each in ids(count))
            yield f"-cFf, {count:,} ids: {_beside_gnu('-cFf', wanted, log)}"
        source = python_source(4_000_000).encode()
        with large.open("wb") as data:
            data.writelines([source] * 250)
        for literal in ("Sherlock", "traceback", "self"):
            yield f"-c {literal}, 1 GB: {_beside_gnu('-c', literal, large)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("texts", type=Path)
    parser.add_argument("--rebar", type=Path)
    parser.add_argument("--only", default="", help="run the measures whose name holds this")
    args = parser.parse_args()
    measures = {
        "grep": grep(),
        "user agents": user_agents(args.texts),
        "secrets": secrets(args.texts),
        "rebar": rebar(args.rebar) if args.rebar else (),
        "hosts": hosts(),
    }
    for name, lines in measures.items():
        for line in lines if args.only in name else ():
            print(f"{name}: {line}", flush=True)


if __name__ == "__main__":
    main()
