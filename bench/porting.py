"""How many real patterns `translate` proves within two seconds, and why the rest fail.

    python -m bench.porting PATTERNS [--show] [--engines SCHEMA_PATTERNS]

PATTERNS has a JSON object a line, with a JavaScript `pattern` and its `flags`. They are read with `u`.
The Python patterns are taken from the source of this interpreter's standard library. With --engines the
targets are RE2, Rust and PCRE2, with no limit on time, and each proof is tried on the engines themselves.
"""

from __future__ import annotations

import argparse
import json
import warnings
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ecmare
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.explaining.contrasts import findings
from ecmare.analysis.translate.translation import port
from ecmare.api.arguments import checked_arguments
from ecmare.api.parsed import Parsed
from ecmare.syntax.dialects import dialect_of
from tests.harness import check_engines
from tests.harness.fuzz_re import library_patterns

_SECONDS = 2


def outcome(pattern: str, flags: str | int, source: str, target: str) -> str:
    try:
        there = ecmare.translate(pattern, flags, source=source, target=target, timeout=_SECONDS)
    except ecmare.PatternError:
        return "invalid"
    except ecmare.UnsupportedError as error:
        return str(error).partition(" at position")[0]
    except ecmare.MatchTimeout:
        return "undecided"
    if there.answer == ecmare.Answer(None, True):
        back = ecmare.translate(there.pattern, there.flags, source=target, target=source)
        both = (
            ecmare.compile(*each, syntax=source)
            for each in ((pattern, flags), (back.pattern, back.flags))
        )
        is_equal = ecmare.distinguish(*both, by="search") == there.answer  # type: ignore[arg-type]
        return "proved" if is_equal else "proved, but not there and back"
    parsed = Parsed.read(checked_arguments(pattern, flags, syntax=source))
    rivals = port(parsed, dialect_of(target), "search", Effort()).rivals
    if not rivals.have_automata:
        return "a backreference or an atomic group"
    if there.answer.witness is None:
        return "undecided"
    kinds = [each.cause.kind for each in findings(rivals, "AB", there.answer.witness, Effort())]
    return f"a witness: {'assertion' if 'assertion' in kinds else next(iter(kinds), 'no cause')}"


def report(patterns: Sequence[tuple[str, str | int]], source: str, target: str, show: bool) -> None:
    tally = Counter[str]()
    for pattern, flags in patterns:
        tally[kind := outcome(pattern, flags, source, target)] += 1
        if show and kind != "proved":
            print(f"    {kind}: {pattern!r}, {flags!r}", flush=True)
    print(f"{source} to {target}, {len(patterns)} patterns")
    for kind, count in tally.most_common():
        print(f"{count:6} {count / len(patterns):6.1%}  {kind}")


def _rows(path: Path) -> list[dict[str, Any]]:
    return list(map(json.loads, path.read_text(encoding="utf-8").splitlines()))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("patterns", type=Path)
    parser.add_argument("--show", action="store_true", help="list the patterns that are not proved")
    parser.add_argument("--engines", type=Path, metavar="SCHEMA_PATTERNS")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    rows = _rows(args.patterns)
    if args.engines:
        for names in check_engines.TARGETS:
            some, by = (rows, "search") if len(names) == 1 else (_rows(args.engines), "test")
            kinds = Counter(filter(None, (check_engines.of_a_real_one(r, names, by) for r in some)))
            share = kinds["is proved"] / kinds.total()
            print(f"{','.join(names)} by {by}: {share:.1%} of {kinds.total()}; {dict(kinds)}")
        return
    real = [(row["pattern"], "".join({*row["flags"], "u"})) for row in rows]
    report(real, "ecma", "python", args.show)
    report(real, "ecma", "ere", args.show)
    report(sorted(set(library_patterns())), "python", "ecma", args.show)


if __name__ == "__main__":
    main()
