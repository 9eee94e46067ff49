"""Each engine behind one interface. A peer that is not installed, or refuses a pattern, drops out."""

from __future__ import annotations

import json
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import ecmare
from bench.workloads import Workload
from ecmare.support.nodejs import find_node
from ecmare.unicode import utf16

#: Does a workload's job once, and returns something that can be checked.
Run = Callable[[], object]


def _job(
    w: Workload, lines: list[str], finditer: Any, search: Any, replace: Callable[[], str]
) -> Run:
    jobs: dict[str, Run] = {
        "find": lambda: len([match.span() for match in finditer(w.text)]),
        "groups": lambda: len([match.groups() for match in finditer(w.text)]),
        "lines": lambda: len([match.groups() for match in map(search, lines) if match]),
        "replace": replace,
    }
    return jobs[w.job]


def _shaped_like_re(w: Workload, lines: list[str], pattern: Any) -> Run:
    return _job(w, lines, pattern.finditer, pattern.search, lambda: pattern.sub("_", w.text))


def _ecmare(semantics: str, w: Workload, lines: list[str]) -> Run:
    ecmare.purge()
    return _shaped_like_re(w, lines, ecmare.compile(w.pattern, w.flags, semantics=semantics))


def _re_like(name: str, w: Workload, lines: list[str]) -> Run:
    module = import_module(name)
    getattr(module, "purge", bool)()
    flags = sum(getattr(module, letter.upper()) for letter in w.flags if letter in "ims")
    flags |= module.A if w.pattern.isascii() and r"\p" not in w.pattern else 0
    return _shaped_like_re(w, lines, module.compile(w.pattern, flags))


def _re2_longest(w: Workload, lines: list[str]) -> Run:
    module = import_module("re2")
    options = module.Options()
    options.longest_match, options.log_errors, options.max_mem = True, False, 64 << 20
    inline = "".join(f"(?{letter})" for letter in w.flags if letter in "ims")
    return _shaped_like_re(w, lines, module.compile(inline + w.pattern, options))


def _corvus(w: Workload, lines: list[str]) -> Run:
    pattern = import_module("corvus_regex_ecma262").compile(w.pattern, w.flags + "g")
    return _job(w, lines, pattern.finditer, pattern.search, lambda: pattern.replace(w.text, "_"))


def _regress(w: Workload, lines: list[str]) -> Run:
    """regress gives byte ranges and no text for a match, so it does less work than the other engines."""
    pattern = import_module("regress").Regex(w.pattern, w.flags)
    if w.job == "replace":
        raise NotImplementedError
    if w.job == "lines":
        return lambda: len([match.range() for match in map(pattern.find, lines) if match])
    return lambda: len([match.range() for match in pattern.find_iter(w.text)])


ENGINES: dict[str, Callable[[Workload, list[str]], Run]] = {
    "ecmare": partial(_ecmare, "ecma"),
    "re": partial(_re_like, "re"),
    "corvus": _corvus,
    "regress": _regress,
    "rurex": partial(_re_like, "rurex"),
    "ecmare-posix": partial(_ecmare, "posix"),
    "re2-posix": _re2_longest,
}


def comparable(answer: object) -> object:
    """Return an answer as v8.js reports it: a count, or the UTF-16 length of a replaced text."""
    return utf16.length(answer) if isinstance(answer, str) else answer


def time_v8(workloads: Sequence[Workload]) -> list[tuple[float, int]]:
    """Return V8's seconds and answer for each workload, or nothing if there is no Node.js."""
    node = find_node()
    if node is None:
        return []
    request = json.dumps(list(map(asdict, workloads)))
    command = [node, str(Path(__file__).with_name("v8.js"))]
    done = subprocess.run(command, input=request, capture_output=True, text=True, check=True)
    return [(seconds, answer) for seconds, answer in json.loads(done.stdout)]
