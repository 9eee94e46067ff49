"""What V8 answers. It runs in a process that can be stopped."""

from __future__ import annotations

import json
import subprocess
from collections.abc import Sequence
from pathlib import Path

from ecmare.support.interface import Span
from ecmare.support.limits import for_a_process
from ecmare.support.nodejs import HOW_TO_GET_NODE, find_node

#: The UTF-16 spans of the match and its groups, an empty list for no match, or why there is no answer.
PeerAnswer = list[Span | None] | str
#: A pattern, its flags, a text and a `lastIndex`.
Case = tuple[str, str, str, int]
ADAPTER = str(Path(__file__).with_name("adapter.mjs"))


def ask_v8(cases: Sequence[Case], timeout: float | None) -> list[PeerAnswer]:
    node = find_node()
    if node is None:
        return [f"Node.js was not found: {HOW_TO_GET_NODE}"] * len(cases)
    requests = (dict(zip(("pattern", "flags", "text", "start"), c, strict=True)) for c in cases)
    data = "".join(json.dumps(each) + "\n" for each in requests).encode()
    try:
        done = subprocess.run(
            [node, ADAPTER],
            input=data,
            capture_output=True,
            timeout=for_a_process(timeout),
            check=True,
        )
    except subprocess.TimeoutExpired:
        return [f"no answer within {timeout} seconds"] * len(cases)
    except (OSError, subprocess.CalledProcessError):
        return [f"{Path(node).name} failed to run"] * len(cases)
    return [
        reply.get("error") or [span and tuple(span) for span in reply["spans"] or ()]
        for reply in map(json.loads, done.stdout.splitlines())
    ]
