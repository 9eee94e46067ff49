"""Adapters for engines that are Python packages: `python -m ecmare.fuzz.adapters NAME`."""

from __future__ import annotations

import json
import sys
from array import array
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from ecmare.api.compiling import compile, is_valid
from ecmare.fuzz.protocol import Case, Reply
from ecmare.unicode import utf16

#: This QuickJS has no flag `d`, so it cannot say where a group is.
_IN_QUICKJS = """(request) => {
  const [pattern, flags, text] = JSON.parse(request);
  let regexp;
  try { regexp = new RegExp(pattern, flags); } catch (error) { return JSON.stringify({ error: `${error}` }); }
  const match = regexp.exec(text);
  return JSON.stringify(match ? { index: match.index, texts: match } : { spans: null });
}"""


def _corvus(corvus: Any, case: Case) -> Reply:
    try:
        pattern = corvus.compile(case.pattern, case.flags)
    except corvus.error as error:
        return {"error": str(error)}
    match = pattern.search(array("H", map(ord, utf16.split(case.text))))
    spans = match and [match.span(number) for number in range(pattern.groups + 1)]
    return {"spans": spans and [None if span[0] < 0 else span for span in spans]}


def _regress(regress: Any, case: Case) -> Reply:
    try:
        match = regress.Regex(case.pattern, case.flags).find(case.text)
    except regress.RegressError as error:
        return {"error": str(error)}

    def in_units(offset: int) -> int:
        return utf16.length(case.text.encode()[:offset].decode())

    # The package does not tell how many groups a pattern has.
    count = compile(case.pattern, case.flags).groups if is_valid(case.pattern, case.flags) else 0
    spans = match and [match.group(number) for number in range(count + 1)]
    return {"spans": spans and [s and [in_units(s.start), in_units(s.stop)] for s in spans]}


def _quickjs(quickjs: Any, case: Case) -> Reply:
    reply: Reply = json.loads(_function_in(quickjs)(json.dumps(case)))
    return reply


@cache
def _function_in(quickjs: Any) -> Any:
    return quickjs.Context().eval(_IN_QUICKJS)


class Package(NamedTuple):
    module: str
    ask: Callable[[Any, Case], Reply]
    #: The features that cannot be put to the engine through this package.
    without: tuple[str, ...] = ()


PACKAGES = {
    "corvus": Package("corvus_regex_ecma262", _corvus, ("surrogates",)),
    "regress": Package("regress", _regress, ("y", "surrogates", "code-units")),
    "quickjs": Package("quickjs", _quickjs),
}


if __name__ == "__main__":
    package = PACKAGES[sys.argv[1]]
    module = import_module(package.module)
    for line in sys.stdin:
        print(json.dumps(package.ask(module, Case(**json.loads(line)))), flush=True)
