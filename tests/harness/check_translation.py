"""Check `translate` on random patterns against the real targets: V8, `re` and GNU grep.

    python -m tests.harness.check_translation 20000 [--source ecma] [--seed N]

That many patterns of each dialect are translated to each other dialect, a quarter of them with
`groups=True`. The original and the translation each run on their dialect's real engine, on random
texts and on the witness, if there is one. If `translate` claims a proof, they must agree on every text,
and if it gives a witness, they must differ on it. One proved translation in seven is translated back,
and the result must be proved equal to the original.

grep shows only whether a line matches, and where if the match is not empty. So ecmare gives POSIX's
answers, and grep must agree with what it can show of them.
"""

from __future__ import annotations

import argparse
import os
import re
import subprocess
import sys
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from random import Random
from typing import NamedTuple

import ecmare
from ecmare.analysis.answers import spans_of
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.rivals import Rivals
from ecmare.analysis.peers import PeerAnswer, ask_v8
from ecmare.analysis.translate.translation import portable
from ecmare.api.arguments import checked_arguments
from ecmare.fuzz import patterns
from ecmare.syntax.dialects import dialect_of
from ecmare.syntax.tree import Assertion, Group, walk
from ecmare.unicode import utf16
from tests.harness import fuzz_grep, fuzz_re
from tests.harness.v8_departures import departure

#: `\w`, `\W` and the word anchors are made rare, as Unicode's many letters slow a case several times.
#: check_engines.py has the others.
DIALECTS = ("ecma", "python", "ere", "bre")
_POSIX_ATOMS = (*"aaaabbbc.. é1😀", "[ab]", "[^a]", "[]a-]", r"\.", "[[:digit:]]") * 4 + (
    r"\w",
    r"\W",
)
_POSIX_ANCHORS = ("^", "$") * 5 + (r"\b", r"\<", r"\>")
_LETTERS = "aaaabbbcAB1 \n\n\r_.é٣ſkİ😀"
#: glibc's locale folds or classifies these characters otherwise than Unicode does.
_UP_TO_THE_LOCALE = frozenset("ſKİı\u0345ßẞςσΣ")
_TEXTS, _BATCH, _PATIENCE = 8, 300, 2


class Regex(NamedTuple):
    dialect: str
    pattern: str
    flags: str


class Case(NamedTuple):
    source: Regex
    target: Regex
    translation: ecmare.Translation
    groups: bool
    texts: list[str]


def _extended(rng: Random, depth: int) -> str:
    def term() -> str:
        roll = rng.random()
        if roll < 0.08:
            return rng.choice(_POSIX_ANCHORS)
        atom = (
            f"({_extended(rng, depth - 1)})" if depth and roll < 0.35 else rng.choice(_POSIX_ATOMS)
        )
        return atom + rng.choice(patterns.QUANTIFIERS) * (rng.random() < 0.35)

    counts = rng.choices([1, 1, 2, 2, 3], k=rng.choice([1, 1, 2, 3]))
    return "|".join("".join(term() for _ in range(count)) for count in counts)


def random_regex(rng: Random, dialect: str) -> Regex:
    flags = "".join(flag for flag in "im" if rng.random() < 0.15)
    if dialect == "ecma":
        features = patterns.Features(
            wide=rng.random() < 0.5, lookarounds=rng.random() < 0.3, depth=rng.choice([1, 1, 2])
        )
        flags = patterns.random_flags(rng, features)
        pattern = patterns.random_pattern(rng, features, flags)
    elif dialect == "python":
        pattern = fuzz_re.random_pattern(rng, rng.choice([1, 1, 2]))
        flags += rng.choice(["", "", "a", "s"])
    else:
        pattern = _extended(rng, rng.choice([1, 1, 2]))
        pattern = pattern.translate(fuzz_grep.AS_BASIC) if dialect == "bre" else pattern
    is_valid = ecmare.is_valid(pattern, flags, syntax=dialect)
    return Regex(dialect, pattern, flags) if is_valid else random_regex(rng, dialect)


def _compiled(regex: Regex) -> ecmare.Pattern:
    semantics = dialect_of(regex.dialect).native.value
    return ecmare.compile(regex.pattern, regex.flags, syntax=regex.dialect, semantics=semantics)


def _by_re(regex: Regex, text: str) -> PeerAnswer:
    match = re.search(regex.pattern, text, sum(getattr(re, flag.upper()) for flag in regex.flags))
    spans = match.regs if match else ()
    return [(utf16.length(text[:a]), utf16.length(text[:b])) if a >= 0 else None for a, b in spans]


@lru_cache(maxsize=8)
def _grep_fault(regex: Regex, texts: tuple[str, ...]) -> str | None:
    """Say how GNU grep departs from ecmare's reading of a pattern, on the texts that are lines."""
    is_odd = re.compile(r"[\0\n\ud800-\udfff]").search
    is_up_to_locale = "i" in regex.flags or re.search(r"\\[wWbB<>]|\[:", regex.pattern)
    left_out = _UP_TO_THE_LOCALE if is_up_to_locale else frozenset()
    lines = [text for text in texts if left_out.isdisjoint(text) and not is_odd(text)]
    if is_odd(regex.pattern) or not lines:
        return None
    options = ["-E" if regex.dialect == "ere" else "-G", *["-i"] * ("i" in regex.flags), "-an"]

    def grep(*more: str) -> list[list[bytes]]:
        done = subprocess.run(
            ["grep", *options, *more, "-e", regex.pattern],
            input="".join(f"{line}\n" for line in lines).encode(),
            capture_output=True,
            env={"LC_ALL": "C.UTF-8", "PATH": os.environ["PATH"]},
            timeout=_PATIENCE,
        )
        if done.returncode == 2:
            raise ValueError(done.stderr)
        return [row.split(b":", 1 + len(more)) for row in done.stdout.split(b"\n")[:-1]]

    try:
        selected = {int(row[0]) for row in grep()}
        firsts = {int(number): (int(at), part) for number, at, part in reversed(grep("-ob"))}
    except subprocess.TimeoutExpired:
        return "grep is too slow"
    except ValueError as error:
        is_foreseen = "beyond ASCII" in (
            dialect_of(regex.dialect).printer().objection(regex.pattern, "") or ""
        )
        return "grep refuses a wide range" if is_foreseen else f"! grep refuses it, {error}"
    offset, pattern = 0, _compiled(regex)
    for number, line in enumerate(lines, 1):
        match = pattern.search(line)
        shown = match and (offset + len(line[: match.start()].encode()), match[0].encode())
        if bool(match) != (number in selected) or (
            match and match[0] and firsts.get(number) != shown
        ):
            return _explained(regex, line, bool(match) == (number in selected))
        offset += len(line.encode()) + 1
    return None


def _explained(regex: Regex, line: str, selects_alike: bool) -> str:
    """Return the verdict on a difference from grep. glibc's known fault with anchors is excused."""
    tree = dialect_of(regex.dialect).read(regex.pattern, regex.flags)
    groups = (node for node in walk(tree.root) if isinstance(node, Group))
    if any(isinstance(node, Assertion) for group in groups for node in walk(group)):
        return "grep mistakes an anchor in a group"
    return f"! grep {'prints' if selects_alike else 'selects'} otherwise for {regex} on {line!r}"


def _answers(regexes: Sequence[tuple[Regex, list[str]]]) -> Iterator[list[PeerAnswer]]:
    for_v8 = [
        (r.pattern, r.flags, text, 0)
        for r, texts in regexes
        if r.dialect == "ecma"
        for text in texts
    ]
    of_v8 = zip(for_v8, ask_v8(for_v8, None) if for_v8 else (), strict=True)
    for regex, texts in regexes:
        if regex.dialect == "python":
            yield [_by_re(regex, text) for text in texts]
            continue
        answers: list[PeerAnswer] = [spans_of(_compiled(regex).search(text)) for text in texts]
        for index, ours in enumerate(answers if regex.dialect == "ecma" else ()):
            case, theirs = next(of_v8)
            if ours != theirs and not departure(case, ours, theirs):
                answers[index] = theirs
        yield answers


def _verdict(case: Case, theirs: list[PeerAnswer], ours: list[PeerAnswer]) -> str:
    def compared(answer: PeerAnswer, numbers: Sequence[int]) -> object:
        return answer and [answer[number] for number in (0, *(numbers if case.groups else ()))]

    answer, numbers = case.translation.answer, case.translation.groups
    if refusals := [each for each in (*theirs, *ours) if isinstance(each, str)]:
        return f"! {refusals[0]}"
    pairs = zip(case.texts, theirs, ours, strict=True)
    differing = [
        t for t, a, b in pairs if compared(a, list(numbers)) != compared(b, list(numbers.values()))
    ]
    for regex in (case.source, case.target):
        if regex.dialect in ("ere", "bre") and (fault := _grep_fault(regex, tuple(case.texts))):
            return fault
    if answer.witness is not None:
        if answer.witness not in differing:
            return "! the witness is none"
        is_long = answer.proved and min(map(utf16.length, differing)) < len(answer.witness)
        return f"! {min(differing, key=len)!r} is shorter" if is_long else "witness"
    if not answer.proved:
        return "unproved"
    if differing:
        return f"! they differ on {differing[0]!r}"
    return _there_and_back(case) if len(case.texts[0]) == 1 else "proved"


def _there_and_back(case: Case) -> str:
    source, target = case.source.dialect, case.target
    try:
        back = ecmare.translate(target.pattern, target.flags, source=target.dialect, target=source)
    except ecmare.UnsupportedError as error:
        return f"! no way back: {error}"
    # A translation is about ecmare's Unicode, so Python's `\d` comes back with the newest digits.
    native = dialect_of(source).native.value
    a, b = (
        portable(checked_arguments(each.pattern, each.flags, native, source))
        for each in (case.source, back)
    )
    answer = Rivals(a, b, groups=False).answer(Effort())
    if back.answer != ecmare.Answer(None, True):
        return "proved, but not on the way back"
    return "proved" if answer == back.answer else f"! back as {back.pattern!r}, {answer}"


def verdicts(rng: Random, count: int, dialect: str) -> Iterator[tuple[str, str]]:
    """Yield a target and a kind of result for each translation. A failure begins with an exclamation mark."""
    for done in range(0, count, _BATCH):
        cases = []
        for _ in range(min(_BATCH, count - done)):
            source, groups = random_regex(rng, dialect), rng.random() < 0.25
            alphabets = (rng.choices(_LETTERS, k=3) + list("ab") for _ in range(_TEXTS))
            texts = ["".join(rng.choices(letters, k=rng.randint(0, 6))) for letters in alphabets]
            for target in (each for each in DIALECTS if each != dialect):
                try:
                    made = ecmare.translate(
                        *source[1:], source=dialect, target=target, groups=groups, timeout=_PATIENCE
                    )
                except (ecmare.UnsupportedError, ecmare.MatchTimeout) as error:
                    yield (
                        target,
                        "too slow" if isinstance(error, TimeoutError) else "cannot be expressed",
                    )
                    continue
                except Exception as error:
                    yield target, f"! {error!r}: {source} to {target}, groups={groups}"
                    continue
                witness = [] if made.answer.witness is None else [made.answer.witness]
                cases.append(
                    Case(
                        source,
                        Regex(target, made.pattern, made.flags),
                        made,
                        groups,
                        texts + witness,
                    )
                )
        answers = _answers(
            [(regex, case.texts) for case in cases for regex in (case.source, case.target)]
        )
        for case in cases:
            verdict = _verdict(case, next(answers), next(answers))
            details = f": {case.source} as {case.translation}, groups={case.groups}"
            yield case.target.dialect, verdict + details * verdict.startswith("!")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("patterns", type=int)
    parser.add_argument("--source", choices=DIALECTS, action="append")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    warnings.simplefilter("ignore", ecmare.DialectWarning)
    failures = 0
    for source in args.source or DIALECTS:
        tallies = {target: Counter[str]() for target in DIALECTS if target != source}
        for target, kind in verdicts(Random(args.seed), args.patterns, source):
            if kind.startswith("!"):
                print(ascii(kind)[:600], flush=True)
                failures += 1
            tallies[target]["wrong" if kind.startswith("!") else kind] += 1
        for target, tally in tallies.items():
            counts = ", ".join(f"{count:,} {kind}" for kind, count in tally.most_common())
            print(f"{source} to {target}: {counts}", flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
