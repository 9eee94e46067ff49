"""How many real patterns `find_divergence` decides, and how many of them diverge.

    python -m tools.survey FOLDER

FOLDER is a node_modules folder that also holds the `acorn` parser. Every distinct regular
expression literal in its JavaScript files is taken.
"""

from __future__ import annotations

import argparse
import json
import subprocess
from collections import Counter
from pathlib import Path

import ecmare
from ecmare.support.nodejs import HOW_TO_GET_NODE, find_node
from ecmare.syntax import tree
from ecmare.syntax.dialects import parse


def literals(folder: Path) -> list[tuple[str, str]]:
    node = find_node()
    if node is None:
        raise SystemExit(HOW_TO_GET_NODE)
    script = Path(__file__).with_name("literals.js")
    found = json.loads(subprocess.check_output([node, str(script), str(folder.resolve())]))
    return sorted({(pattern, "".join(sorted(set(flags) - set("dg")))) for pattern, flags in found})


def outcome(pattern: str, flags: str, groups: bool) -> str:
    try:
        answer = ecmare.find_divergence(pattern, flags, groups=groups, timeout=1)
    except ecmare.LimitError:
        return "undecided"
    return "diverge" if answer.witness is not None else "same" if answer.proved else "undecided"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    tallies: dict[str, Counter[str]] = {
        "plain": Counter(),
        "plain, with groups": Counter(),
        "lookaround": Counter(),
    }
    patterns = literals(parser.parse_args().folder)
    for pattern, flags in patterns:
        kinds = set(map(type, tree.walk(parse(pattern, flags).root)))
        if tree.Backreference in kinds:
            continue
        tallies["lookaround" if tree.Lookaround in kinds else "plain"][
            outcome(pattern, flags, False)
        ] += 1
        if tree.Lookaround not in kinds:
            tallies["plain, with groups"][outcome(pattern, flags, True)] += 1
    print(f"{len(patterns)} distinct patterns; those with a backreference are left out")
    for name, tally in tallies.items():
        shares = ", ".join(
            f"{count} {kind} ({count / tally.total():.1%})" for kind, count in tally.most_common()
        )
        print(f"{name}: {tally.total()} patterns, {shares}")


if __name__ == "__main__":
    main()
