"""One comparison, laid out for reading."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from ecmare.analysis.answers import spans_of
from ecmare.analysis.comparison import PATIENCE, Comparison, Engines
from ecmare.analysis.peers import PeerAnswer, ask_re, ask_v8
from ecmare.api.arguments import Arguments
from ecmare.cli.reports import group_label, group_summary
from ecmare.cli.terminal import Cell, say, table
from ecmare.kernel import HAS_KERNEL
from ecmare.support.display import shortened, underlined, visible, width
from ecmare.support.interface import ECMA, POSIX, Span

NO_MATCH = "Neither semantics finds a match."
AGREEMENT = "JavaScript and POSIX agree, on the match and on every group."
_SIDES = {ECMA: "JavaScript", POSIX: "POSIX"}
_ENGINES = {
    (ECMA, "spec"): "the transcription of ECMA-262",
    (POSIX, "derivative"): "the derivative engine",
    (POSIX, "spec"): "the defining rules",
}
#: Characters of the text that are shown round the matches, and at most.
_MARGIN, _WINDOW = 16, 80


def conclusion(comparison: Comparison) -> str:
    return (
        comparison.cause.sentence
        if comparison.cause
        else AGREEMENT
        if comparison.ecma
        else NO_MATCH
    )


def engines_that_ran(searches: Sequence[Engines]) -> str:
    """Say which engine gave each side's answers, from the `used` of one or more comparisons."""
    fallback = "the kernel" if HAS_KERNEL else 'the engine "auto"'
    clauses = []
    for semantics, side in _SIDES.items():
        late = sum(search.ran[semantics] == "auto" for search in searches)
        chosen = {_ENGINES[semantics, search.chosen[semantics]] for search in searches}
        first_choice = " or ".join(sorted(chosen, reverse=True))
        if not late:
            clauses.append(f"{side} ran on {first_choice}.")
        else:
            share = f" in {late:,} of {len(searches):,} searches" * (len(searches) > 1)
            clauses.append(f"{side} ran on {fallback}{share}, as {first_choice} passed its budget.")
    return " ".join(clauses)


def group_rows(comparison: Comparison) -> Iterator[tuple[str, str, str, bool]]:
    """Yield a label, the two answers and whether they differ, for the match and each group."""
    ecma, posix = comparison.ecma, comparison.posix
    for group, (ours, theirs) in enumerate(
        zip_longest(spans_of(ecma), spans_of(posix), fillvalue=())
    ):
        either = ecma or posix
        assert either is not None
        yield (
            group_label(either, group),
            group_summary(ecma, group),
            group_summary(posix, group),
            ours != theirs,
        )


def show_comparison(arguments: Arguments, comparison: Comparison) -> None:
    cause = comparison.cause
    pattern, carets = underlined(arguments.pattern, *(cause.span if cause else (0, 0)), margin=70)
    rows: list[list[Cell]] = [["pattern", pattern]]
    rows += [["", (carets, "yellow")]] if cause else []
    rows += [["flags", arguments.flags]] if arguments.flags else []
    table(rows + _marked_text(comparison))
    groups: list[list[Cell]] = [
        [label, (ours, "bold cyan"), (theirs, "bold magenta"), "differs"]
        if differs
        else [label, ours, theirs]
        for label, ours, theirs, differs in group_rows(comparison)
    ]
    if groups:
        say()
        table([["", ("JavaScript", "bold"), ("POSIX", "bold")], *groups])
    say()
    say(conclusion(comparison))


def _marked_text(comparison: Comparison) -> list[list[Cell]]:
    text = comparison.text
    sides = ("JavaScript", comparison.ecma, "cyan"), ("POSIX", comparison.posix, "magenta")
    found = [(label, match, style) for label, match, style in sides if match]
    if not found:
        return [["text", visible(shortened(text, _WINDOW))]]
    first = max(0, min(match.start() for _, match, _ in found) - _MARGIN)
    last = min(first + _WINDOW, max(match.end() for _, match, _ in found) + _MARGIN)
    opening = "…" * (first > 0)
    rows: list[list[Cell]] = [
        ["text", visible(opening + text[first:last] + "…" * (last < len(text)))]
    ]
    for label, match, style in found:
        indent = " " * width(opening + text[first : min(match.start(), last)])
        carets = "^" * width(text[match.start() : min(match.end(), last)]) + "…" * (
            match.end() > last
        )
        rows.append([label, (indent + (carets or "| (empty)"), style)])
    return rows


def engine_answers(arguments: Arguments, comparison: Comparison) -> dict[str, PeerAnswer]:
    """Return the answer of each of our engines, and of the two to which patterns are often ported."""
    answers = {
        name: got if isinstance(got, str) else spans_of(got)
        for name, got in comparison.engines.items()
    }
    pattern, flags, timeout = arguments.pattern, arguments.flags, arguments.timeout or PATIENCE
    if arguments.dialect.is_javascript:
        (answers["V8"],) = ask_v8([(pattern, flags, comparison.text, 0)], timeout)
    else:
        answers["V8"] = "it reads only ECMAScript syntax"
    answers["Python re"] = ask_re(pattern, flags, comparison.text, timeout)
    return answers


def engine_summary(answer: PeerAnswer) -> str:
    if isinstance(answer, str):
        return f"no answer: {visible(shortened(answer, 160))}"
    return " ".join(map(_span_summary, answer)) or "no match"


def _span_summary(span: Span | None) -> str:
    return f"{span[0]}-{span[1]}" if span else "unset"


def show_engines(answers: dict[str, PeerAnswer]) -> None:
    if answers:
        say()
        rows: list[list[Cell]] = [
            [name, engine_summary(answer)] for name, answer in answers.items()
        ]
        table([[("engine", "bold"), ("match and groups, in UTF-16 units", "bold")], *rows])
