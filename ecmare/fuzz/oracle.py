"""The standard's answer to a case, and how an engine's differs from it."""

from __future__ import annotations

from ecmare.analysis.budgets import at_most
from ecmare.api.regexp import RegExp
from ecmare.fuzz.protocol import Case, Reply
from ecmare.support.errors import PatternError
from ecmare.unicode import utf16

#: The transcription's allowance for a case, which is about 250,000 of its calls. A backtracker
#: does that much in a moment, so an engine that hangs on a confirmed case has no excuse.
_BUDGET = 2000

KINDS = {
    "crash": "crashes",
    "hang": "hangs",
    "wrong": "gives another match",
    "accepts": "accepts an invalid pattern",
    "refuses": "refuses a valid pattern",
}


def expected(case: Case, engine: str = "auto") -> Reply:
    try:
        result = RegExp(case.pattern, case.flags, engine=engine).exec(case.text)
    except PatternError as error:
        return {"error": error.msg}
    return {"spans": result and [span and list(span) for span in result.indices]}


def confirmed(case: Case) -> Reply | None:
    """Return the transcription's own answer, or None if the standard's algorithm is slow on the case."""
    with at_most(_BUDGET):
        return expected(case, "spec")
    return None


def kind_of_difference(case: Case, right: Reply, got: Reply) -> str | None:
    """Return one of `KINDS`, or None if the replies agree."""
    if kind := next((each for each in ("crash", "hang") if each in got), None):
        return kind
    if "error" in right:
        return None if "error" in got else "accepts"
    if "error" in got:
        return "refuses"
    return None if got == right or in_texts(case, got) == got == in_texts(case, right) else "wrong"


def in_texts(case: Case, reply: Reply) -> Reply:
    """Return a match as `exec` shows it without the flag `d`: by its index and its groups' texts."""
    if not (spans := reply.get("spans")):
        return reply
    units = utf16.split(case.text)
    texts = [span and utf16.joined(units[span[0] : span[1]]) for span in spans]
    return {"index": spans[0][0], "texts": texts}
