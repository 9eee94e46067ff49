"""One comparison, laid out for reading."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from ecmare.analysis.answers import spans_of
from ecmare.analysis.comparison import PATIENCE, Comparison, Engines, SideBySide
from ecmare.analysis.peers import PeerAnswer, ask_v8
from ecmare.api.arguments import Arguments
from ecmare.api.compiling import compile
from ecmare.api.objects import Match
from ecmare.cli.output.reports import group_label, group_summary
from ecmare.cli.output.terminal import Cell, marked_rows, room_beside, say, table
from ecmare.kernel import HAS_KERNEL
from ecmare.support.display import shortened, visible, width
from ecmare.support.errors import LimitError, PatternError
from ecmare.support.interface import ECMA, POSIX, PYTHON, TITLES, Span
from ecmare.syntax.dialects import dialect_of

_ENGINES = {
    (ECMA, "spec"): "the transcription of ECMA-262",
    (POSIX, "derivative"): "the derivative engine",
    (POSIX, "spec"): "the defining rules",
    (PYTHON, "spec"): "the plain backtracker",
}
#: The characters of the text that are shown on each side of the matches, and in all.
_MARGIN, _WINDOW = 16, 80
_LEAST_SHOWN = 8


def conclusion(comparison: SideBySide) -> str:
    if comparison.cause:
        return comparison.cause.sentence
    if any(comparison.matches.values()):
        both = " and ".join(map(TITLES.__getitem__, comparison.matches))
        return f"{both} agree, on the match and on every group."
    return "Neither semantics finds a match."


def engines_that_ran(searches: Sequence[Engines]) -> str:
    """Say which engine gave each side's answers, from the `used` of one or more comparisons."""
    fallback = "the kernel" if HAS_KERNEL else 'the engine "auto"'
    clauses = []
    for semantics in searches[0].ran:
        side = TITLES[semantics]
        late = sum(search.ran[semantics] == "auto" for search in searches)
        chosen = {_ENGINES[semantics, search.chosen[semantics]] for search in searches}
        first_choice = " or ".join(sorted(chosen, reverse=True))
        if not late:
            clauses.append(f"{side} ran on {first_choice}.")
        else:
            share = f" in {late:,} of {len(searches):,} searches" * (len(searches) > 1)
            clauses.append(f"{side} ran on {fallback}{share}, as {first_choice} passed its budget.")
    return " ".join(clauses)


class Side(NamedTuple):
    name: str
    arguments: Arguments
    match: Match | None


def group_rows(
    a: Match | None, b: Match | None, most: int = 40
) -> Iterator[tuple[str, str, str, bool]]:
    """Yield a label, the two answers and whether they differ, for the match and each group."""
    for group, (ours, theirs) in enumerate(zip_longest(spans_of(a), spans_of(b), fillvalue=())):
        holder = next(match for match in (a, b) if match and group <= match.re.groups)
        summaries = group_summary(a, group, most), group_summary(b, group, most)
        yield group_label(holder, group), *summaries, ours != theirs


def show_comparison(arguments: Arguments, comparison: SideBySide) -> None:
    sides = [Side(TITLES[each], arguments, match) for each, match in comparison.matches.items()]
    show_sides(sides, comparison.text, [comparison.cause.span] if comparison.cause else [])
    say()
    say(conclusion(comparison))


def show_sides(sides: Sequence[Side], text: str, marks: Sequence[Span]) -> None:
    """Show two searches of a text. `marks` are parts of the first side's pattern."""
    a, b = sides
    room = room_beside(max(len("pattern A"), *(len(side.name) for side in sides)))
    rows: list[list[Cell]] = []
    if a.arguments.pattern == b.arguments.pattern:
        rows += marked_rows("pattern", a.arguments.pattern, marks, room)
    else:
        rows += marked_rows(f"pattern {a.name}", a.arguments.pattern, marks, room)
        rows += marked_rows(f"pattern {b.name}", b.arguments.pattern, [], room)
    if a.arguments.flags == b.arguments.flags:
        rows += [["flags", a.arguments.flags]] if a.arguments.flags else []
    else:
        flags = [f"{side.arguments.flags or 'none'} in {side.name}" for side in sides]
        rows.append(["flags", ", ".join(flags)])
    table(rows + _marked_text(sides, text, room))
    groups: list[list[Cell]] = []
    most = _room_for_a_group(a.match, b.match)
    for label, ours, theirs, differs in group_rows(a.match, b.match, most):
        stressed: list[Cell] = [label, (ours, "bold cyan"), (theirs, "bold magenta"), "differs"]
        groups.append(stressed if differs else [label, ours, theirs])
    if groups:
        say()
        table([["", (a.name, "bold"), (b.name, "bold")], *groups])


def _room_for_a_group(a: Match | None, b: Match | None) -> int:
    """Return how many characters of a group's text can be shown, with two side by side."""

    def fits(most: int) -> bool:
        columns = zip(*(row[:3] for row in group_rows(a, b, most)), strict=True)
        needed = sum(2 + max(map(width, cells)) for cells in columns) - 2
        return needed <= room_beside(len("differs"))

    return next(filter(fits, range(40, _LEAST_SHOWN, -4)), _LEAST_SHOWN)


def _marked_text(sides: Sequence[Side], text: str, room: int) -> list[list[Cell]]:
    """Show the text round the start of the matches, or round the first end if only the ends differ."""
    styled = zip(sides, ("cyan", "magenta"), strict=True)
    found = [(side.name, side.match, style) for side, style in styled if side.match]
    window = min(_WINDOW, room - 2)
    starts, ends = ({match.span()[i] for _, match, _ in found} or {0} for i in (0, 1))
    first = max(0, min(starts) - _MARGIN)
    if len(starts) == 1 < len(ends) and min(ends) + _MARGIN > first + window:
        first = min(ends) + _MARGIN - window
    last = min(len(text), max(ends) + _MARGIN if found else window, first + window)
    while width(text[first:last]) > window:
        last -= 1
    opening, closing = "…" * (first > 0), "…" * (last < len(text))
    rows: list[list[Cell]] = [["text", visible(opening + text[first:last] + closing)]]
    for label, match, style in found:
        start, end = (min(max(first, index), last) for index in match.span())
        indent = "…" if match.start() < first else " " * width(opening + text[first:start])
        carets = "^" * width(text[start:end]) + "…" * (match.end() > last)
        rows.append([label, (indent + (carets or "| (empty)"), style)])
    return rows


def engine_answers(arguments: Arguments, comparison: Comparison) -> dict[str, PeerAnswer]:
    """Return the answer of each of ecmare's engines, V8's, and what `re` makes of the same source."""
    ours = comparison.engines.items()
    answers = {name: got if isinstance(got, str) else spans_of(got) for name, got in ours}
    pattern, flags, timeout = arguments.pattern, arguments.flags, arguments.timeout or PATIENCE
    if arguments.dialect.is_javascript:
        (answers["V8"],) = ask_v8([(pattern, flags, comparison.text, 0)], timeout)
    else:
        answers["V8"] = "it reads only ECMAScript syntax"
    try:
        own = "".join(filter(dialect_of("python").takes, flags))
        as_re = compile(pattern, own, semantics="python", syntax="python", timeout=timeout)
        answers["Python re"] = spans_of(as_re.search(comparison.text))
    except PatternError as error:
        answers["Python re"] = f"re does not take the pattern: {error.msg}"
    except LimitError as error:
        answers["Python re"] = str(error)
    return answers


def engine_summary(answer: PeerAnswer) -> str:
    if isinstance(answer, str):
        return f"no answer: {visible(shortened(answer, 160))}"
    return " ".join(f"{span[0]}-{span[1]}" if span else "unset" for span in answer) or "no match"


def show_engines(answers: dict[str, PeerAnswer]) -> None:
    if answers:
        say()
        rows = [[name, engine_summary(answer)] for name, answer in answers.items()]
        table([[("engine", "bold"), ("match and groups, in UTF-16 units", "bold")], *rows])
