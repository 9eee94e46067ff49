"""The report of `ecmare fuzz`, as text and as JSON."""

from __future__ import annotations

import json
import shlex
from collections.abc import Sequence
from typing import Any

from ecmare.cli.output.terminal import Cell, counted, say, table
from ecmare.fuzz.differences import Difference
from ecmare.fuzz.javascript import in_words, reproduction
from ecmare.fuzz.oracle import KINDS
from ecmare.fuzz.protocol import Case
from ecmare.fuzz.run import Run
from ecmare.support.display import quoted, shortened, visible

_MOST_SIMILAR = 3


def trace_command(case: Case) -> str:
    """A shell cannot pass a NUL or a lone surrogate, so unprintable operands are written as in JSON."""
    words, operands = ["ecmare", "trace"], [case.pattern, case.text]
    words += ["--flags", case.flags] * bool(case.flags)
    if not "".join(operands).isprintable():
        words, operands = [*words, "--escaped"], [json.dumps(each)[1:-1] for each in operands]
    return shlex.join([*words, *["--"] * any(each[:1] == "-" for each in operands), *operands])


def _brief(case: Case) -> str:
    return visible(f"/{case.pattern or '(?:)'}/{case.flags}") + f" on {quoted(case.text)}" * bool(
        case.text
    )


def show(differences: Sequence[Difference], run: Run, seed: int | None) -> None:
    for each in differences:
        times = f" ({each.count:,} cases)" * (each.count > 1)
        say(
            (_brief(each.case), "bold"), ": ", (f"the engine {KINDS[each.kind]}", "bold red"), times
        )
        said = {
            "run": reproduction(each),
            "expected": in_words(each, each.expected),
            "got": shortened(in_words(each, each.got), 400),
            "steps": trace_command(each.case) * ("error" not in each.expected),
            "similar": "; ".join(map(_brief, each.similar[:_MOST_SIMILAR])),
            "note": _note(each),
        }
        rows: list[list[Cell]] = [[f"  {key}", visible(text)] for key, text in said.items() if text]
        table(rows)
        say()
    found = counted(len(differences), "difference") if differences else "No differences"
    say(
        f"{found} in {counted(run.cases, 'case')}"
        + f", with --seed {seed}" * (seed is not None)
        + "."
    )
    if run.without:
        say(f"Left out: {', '.join(sorted(run.without))}.")
    if run.unconfirmed:
        say(f"Not reported, as the standard's own algorithm is slow there: {run.unconfirmed:,}.")


def _note(difference: Difference) -> str:
    if difference.lacks:
        return f"It seems to lack this feature, so the run went on as with --without {difference.lacks}."
    if not difference.is_smallest:
        return "The run's time ended before this was shrunk in full; --seconds gives more."
    return "" if difference.recurs else "It did not recur in a fresh process, so it is not shrunk."


def as_json(differences: Sequence[Difference], run: Run, seed: int | None) -> dict[str, Any]:
    return {
        "differences": list(map(_data, differences)),
        "cases": run.cases,
        "unconfirmed": run.unconfirmed,
        "seed": seed,
        "without": sorted(run.without),
    }


def _data(each: Difference) -> dict[str, Any]:
    return each.case._asdict() | {
        "kind": each.kind,
        "expected": each.expected,
        "got": each.got,
        "count": each.count,
        "recurs": each.recurs,
        "shrunk": each.recurs and each.is_smallest,
        "lacks": each.lacks,
        "similar": [case._asdict() for case in each.similar],
        "javascript": reproduction(each),
        "trace": trace_command(each.case),
    }
