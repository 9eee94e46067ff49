"""The engines that are known by name, with the faults that docs/fuzz.md lists."""

import json
import re
from importlib.util import find_spec
from pathlib import Path

import pytest

from ecmare.fuzz.adapters import PACKAGES
from ecmare.support.nodejs import find_node
from tests.support import ROOT, require, require_node

PAGE = (ROOT / "docs" / "fuzz.md").read_text(encoding="utf-8")
FAULTS = re.findall(r'^\| (\w+) [\d.]+ \| `/(.*)/(\w*)`(?: on `"(.*)"`)? \| (\w+)', PAGE, re.M)
KINDS = {"Hangs": "hang", "Allocates": "crash", "Accepts": "accepts", "Refuses": "refuses"}


@pytest.mark.slow
@pytest.mark.parametrize("engine", PACKAGES)
def test_the_listed_faults_are_real_and_ordinary_cases_pass(command, engine):
    require(find_spec(PACKAGES[engine].module), "the extra `ci`")
    rows = [
        (pattern.replace(r"\|", "|"), *rest) for name, pattern, *rest in FAULTS if name == engine
    ]
    ordinary = [("(a)|(é)", "u", "😀é"), ("a", "", "b"), ("(", "", "")]
    cases = [dict(zip(("pattern", "flags", "text"), r, strict=False)) for r in ordinary + rows]
    Path("cases").write_text("\n".join(map(json.dumps, cases)))
    timeout = 5 if any(row[3] == "Hangs" for row in rows) else 60
    done = command(
        "fuzz", engine, "--replay", "cases", "--json", "--timeout", timeout, "--memory", 50
    )
    found = [(each["pattern"], each["kind"]) for each in json.loads(done.out)["differences"]]
    assert found == [(row[0], KINDS.get(row[3], "wrong")) for row in rows] != []


@pytest.mark.pure
def test_the_manuals_adapter_and_node_agree(command):
    require_node()
    Path("adapter.js").write_text(re.search(r"```js\n(.*?)```", PAGE, re.S)[1])
    options = "--cases", 1000, "--json", "--timeout", 60, "--without", "d"
    ours = command("fuzz", "node", *options)
    theirs = command("fuzz", "--command", f"'{find_node()}' adapter.js", *options)
    assert (ours.out, json.loads(ours.out)["cases"] > 1000) == (theirs.out, True)
