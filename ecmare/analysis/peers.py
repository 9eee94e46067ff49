"""What other engines answer: V8 and Python's `re`. Each runs in a process that can be stopped."""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ecmare.support.interface import Span
from ecmare.support.nodejs import HOW_TO_GET_NODE, find_node
from ecmare.unicode import utf16

#: The UTF-16 spans of the match and its groups, an empty list for no match, or why there is no answer.
PeerAnswer = list[Span | None] | str
#: A pattern, its flags, a text and a `lastIndex`.
Case = tuple[str, str, str, int]

_RE_SCRIPT = """
import json, re, sys
pattern, flags, texts = json.load(sys.stdin)
try:
    compiled = re.compile(pattern, sum(getattr(re, f.upper()) for f in flags if f in "aimsx"))
except (re.error, OverflowError, RecursionError) as error:
    print(json.dumps([f"re does not take the pattern: {error}"] * len(texts)))
else:
    matches = map(compiled.match if "y" in flags else compiled.search, texts)
    print(json.dumps([m and [span if span[0] >= 0 else None for span in m.regs] for m in matches]))
"""


def ask_v8(cases: Sequence[Case], timeout: float | None) -> list[PeerAnswer]:
    node = find_node()
    if node is None:
        return [f"Node.js was not found: {HOW_TO_GET_NODE}"] * len(cases)
    return _run([node, str(Path(__file__).with_name("v8.js"))], cases, len(cases), timeout)


def ask_re(
    pattern: str, flags: str, texts: Sequence[str], timeout: float | None
) -> list[PeerAnswer]:
    def in_units(text: str, answer: PeerAnswer) -> PeerAnswer:
        if isinstance(answer, str):
            return answer
        units = utf16.View(utf16.joined(text), False)
        return [span and (units.from_text(span[0]), units.from_text(span[1])) for span in answer]

    command = [sys.executable, "-I", "-c", _RE_SCRIPT]
    return list(map(in_units, texts, _run(command, [pattern, flags, texts], len(texts), timeout)))


def _run(command: list[str], request: Any, count: int, timeout: float | None) -> list[PeerAnswer]:
    data = json.dumps(request).encode()
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=timeout, check=True)
    except subprocess.TimeoutExpired:
        return [f"no answer within {timeout} seconds"] * count
    except (OSError, subprocess.CalledProcessError):
        return [f"{Path(command[0]).name} failed to run"] * count
    answers = [answer or [] for answer in json.loads(done.stdout)]
    return [a if isinstance(a, str) else [span and tuple(span) for span in a] for a in answers]
