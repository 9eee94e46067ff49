"""The rules, which judge a pattern in the calls that the code makes of it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from ecmare.analysis.answers import PROOF
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.inclusion import only_first
from ecmare.analysis.patterns import Analysed
from ecmare.analysis.redos.calls import Call
from ecmare.analysis.redos.diagnosis import Diagnosis
from ecmare.analysis.redos.wording import competing_spans, explanation, growth_in_words
from ecmare.api.arguments import checked_str_or_bytes
from ecmare.api.parsed import Parsed
from ecmare.audit.portability import Obstacle, obstacles, spelling_for
from ecmare.audit.sites import Slip, Use, Written
from ecmare.core import form
from ecmare.core.traversal import walk
from ecmare.support.errors import LimitError, PatternError, UnsupportedError
from ecmare.support.interface import Span
from ecmare.support.limits import Deadline
from ecmare.syntax.perl.groups import NO_LOCALE

RULES = {
    "slow": "The pattern is superlinear in this call, or hangs on a short text.",
    "invalid": "The pattern does not compile.",
    "suspect": "The pattern cannot mean what it seems to.",
    "not-portable": "Another dialect refuses the pattern, or accepts other texts with it.",
    "unknown": "The pattern got no verdict in its time.",
}
_ASSUMED = Use("search", "search")
#: These are the usual ways to write a pattern that is meant never to match.
_NEVER = {"(?!)", "[]", r"[^\s\S]", r"[^\w\W]", r"[^\d\D]"}
#: The share of an analysis's budget for the question whether a pattern matches anything.
_FOR_EMPTINESS = 0.02
_LONGEST_OFFSET = 20


@dataclass(frozen=True)
class Verdict:
    """A finding, but for its place."""

    rule: str
    message: str
    #: Why; or for an invalid pattern, what to write instead.
    cause: str = ""
    #: The parts of the pattern to mark.
    spans: tuple[Span, ...] = ()
    use: Use | None = None
    is_assumed: bool = False
    degree: float | None = None
    #: The fixed and the repeated parts of a slow text, in turn, and the index at which the call starts.
    text: tuple[str, ...] = ()
    offset: int = 0
    hangs_at: int | None = None
    rewrite: str | None = None
    rewrite_degree: int | None = None
    #: For a pattern that is not portable, each reason. The first is the one that is shown.
    obstacles: tuple[Obstacle, ...] = ()

    @property
    def rank(self) -> tuple[object, ...]:
        """The worst come first."""
        return list(RULES).index(self.rule), self.hangs_at or inf, -(self.degree or 0)


class Question(NamedTuple):
    written: Written
    #: Empty if no call was seen.
    uses: frozenset[Use]
    #: The highest degree that passes, and the seconds for this pattern.
    allowed: int
    timeout: float
    #: The dialects in which it must be right too.
    portable: tuple[str, ...] = ()


def judged(question: Question) -> list[Verdict]:
    pattern, flags, syntax = question.written
    semantics = "python" if syntax == "python" else "ecma"
    try:
        with Deadline(question.timeout):
            arguments = checked_str_or_bytes(
                pattern, flags, semantics, syntax, timeout=question.timeout
            )
            analysed = Analysed(Parsed.read(arguments, quiet=True))
            verdicts = [*_suspect(analysed), *_slow(analysed, question)]
        return verdicts + _not_portable(analysed.parsed, question)
    except PatternError as error:
        if error.msg == NO_LOCALE and isinstance(pattern, bytes):
            return [Verdict("unknown", "no verdict: its meaning depends on the locale")]
        spans = ((error.pos, error.end),) * (error.pattern == question.written.text)
        hint = "; ".join(each for each in error.hint.split("; ") if "syntax=" not in each)
        return [Verdict("invalid", error.msg, hint, spans)]
    except (LimitError, UnsupportedError) as error:
        return [Verdict("unknown", f"no verdict: {error}")]


def _not_portable(parsed: Parsed, question: Question) -> list[Verdict]:
    """It has its own time, so that a slow pattern gets this verdict too."""
    if not question.portable or parsed.arguments.is_bytes:
        return []
    found: list[Obstacle] = []
    undecided, better = question.portable, None
    with suppress(LimitError), Deadline(question.timeout):
        found, undecided = obstacles(parsed, question.portable)
        better = spelling_for(parsed, question.portable) if found else None
    if not found:
        return [Verdict("unknown", f"no verdict on {', '.join(undecided)}")] * bool(undecided)
    # Nearly every anchored pattern differs at `$`, so any other reason tells more.
    found.sort(key=lambda each: (each.witness is not None, each.topic.startswith("$")))
    clauses = []
    for verb, is_refusal in (("refused by", True), ("accepts other texts in", False)):
        titles = dict.fromkeys(each.title for each in found if (each.witness is None) == is_refusal)
        clauses += [f"{verb} {', '.join(titles)}"] * bool(titles)
    spans = tuple(dict.fromkeys(each.span for each in found if any(each.span)))
    message, rewrite = "; ".join(clauses), better.pattern if better else None
    return [
        Verdict(
            "not-portable",
            message,
            found[0].sentence,
            spans,
            rewrite=rewrite,
            obstacles=tuple(found),
        )
    ]


def of_slip(slip: Slip) -> Verdict:
    advice = "give them to compile" if slip.parameter == "pos" else "write flags="
    return Verdict("suspect", f"flags are passed to {slip.call} as its {slip.parameter}; {advice}")


def _suspect(analysed: Analysed) -> Iterator[Verdict]:
    arguments = analysed.parsed.arguments
    for warning in arguments.dialect.foreign_spellings(analysed.parsed.tree)[:1]:
        problem, _, advice = warning.partition(" here")
        yield Verdict("suspect", problem, advice.lstrip(".; ").partition(", or choose")[0])
        return
    if arguments.pattern not in _NEVER and _matches_nothing(analysed):
        yield Verdict("suspect", "the pattern matches nothing")


def _matches_nothing(analysed: Analysed) -> bool:
    """Only an assertion or an empty set can make it so."""
    tests = (form.Peek, form.Boundary, form.Look)
    can_fail = any(
        isinstance(expr, tests) or (type(expr) is form.Chars and not expr.set)
        for expr in walk(analysed.root)
    )
    if not can_fail or analysed.root.features & form.NEEDS_BACKTRACKING:
        return False
    effort = Effort()
    effort.leave(_FOR_EMPTINESS)
    anywhere = analysed.with_root(form.Seq([form.ANY_TEXT, analysed.root, form.ANY_TEXT]))
    with suppress(LimitError):
        return only_first([anywhere], effort) == PROOF
    return False


def _slow(analysed: Analysed, question: Question) -> list[Verdict]:
    """Return the verdict on the worst of a pattern's calls, unless they all pass."""
    calls = {
        call: use
        for use in sorted(question.uses or [_ASSUMED])[::-1]
        for call in _calls(analysed, use)
    }
    diagnoses = [Diagnosis(analysed, call) for call in calls]
    failing = [
        each for each in diagnoses if each.hangs_soon or each.found.degree > question.allowed
    ]
    if not failing:
        open_ = (each.found for each in diagnoses if each.found.bound > question.allowed)
        return [
            Verdict(
                "unknown", f"no verdict for {calls[found.call].name}", explanation(found, "call")
            )
            for found in open_
        ][:1]
    worst = min(
        failing, key=lambda each: (each.hang.length if each.hang else inf, -each.found.degree)
    )
    found, hang, use = worst.found, worst.hang, calls[worst.found.call]
    attack = hang.attack if hang else found.attack
    assert attack is not None
    growth = "at least " * (found.degree < found.bound) + growth_in_words(found.degree)
    message = f"{growth} in {use.name}" + (
        f", and hangs at about {hang.length:,} characters" if hang else ""
    )
    if not question.uses:
        message += "; no call was seen, so search is assumed"
    is_constant = attack is not found.attack
    cause = "Its bounded repeats multiply." if is_constant else explanation(found, "call")
    better = worst.remedy(also_for=list(calls))
    verdict = Verdict(
        "slow",
        message,
        cause,
        competing_spans(found.analysed, attack.overlaps),
        use,
        not question.uses,
        found.degree,
        attack.parts,
        found.call.offset,
        hang and hang.length,
        better and better.pattern,
        better and better.degree,
    )
    return [verdict]


def _calls(analysed: Analysed, use: Use) -> Iterator[Call]:
    """A call that starts inside a text can pass a lookbehind that it could not at the start."""
    call = Call.of(analysed.parsed.arguments, use.method)
    yield call._replace(is_anchored=False) if use.name == "split" else call
    if use.has_offset:
        behind = (
            e for e in walk(analysed.root) if isinstance(e, form.Peek | form.Look) and not e.ahead
        )
        needs = [
            e.body.shortest if isinstance(e, form.Look) else 1 for e in behind if not e.negated
        ]
        needs += [1 for expr in walk(analysed.root) if type(expr) is form.Boundary]
        if needs:
            yield call._replace(offset=min(max(needs), _LONGEST_OFFSET))
