"""The engines that `ecmare fuzz` knows by name."""

from __future__ import annotations

import shutil
import sys
from importlib.util import find_spec

from ecmare.analysis.peers import ADAPTER
from ecmare.fuzz import adapters
from ecmare.fuzz.protocol import EngineError
from ecmare.support.display import visible
from ecmare.support.nodejs import HOW_TO_GET_NODE, find_node

_RUNTIMES = {"node": [], "deno": ["run", "--quiet", "--no-config"], "bun": ["run"]}
NAMES = [*_RUNTIMES, *adapters.PACKAGES]


def engine_named(name: str) -> tuple[list[str], tuple[str, ...]]:
    """Return an engine's command, and the features that it cannot be asked about."""
    if name in _RUNTIMES:
        if program := find_node() if name == "node" else shutil.which(name):
            return [program, *_RUNTIMES[name], ADAPTER], ()
        advice = HOW_TO_GET_NODE if name == "node" else "put it on the PATH"
        raise EngineError(f"{name} was not found; {advice}")
    for short, package in adapters.PACKAGES.items():
        if name in (short, on_pypi := package.module.replace("_", "-"), package.module):
            if find_spec(package.module) is None:
                raise EngineError(
                    f"{short} is not installed; install it with: pip install {on_pypi}"
                )
            return [sys.executable, "-m", adapters.__name__, short], package.without
    known = ", ".join(NAMES)
    raise EngineError(f"unknown engine {visible(name)!r}; name one of {known}, or use --command")
