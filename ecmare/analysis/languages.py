"""Questions about which texts patterns match in full. Both semantics give the same answers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product, starmap

from ecmare.analysis.answers import Answer
from ecmare.analysis.explorer import Explorer, Place, Rejected
from ecmare.analysis.subjects import analysis_cache, engine_for
from ecmare.api.arguments import checked_arguments
from ecmare.api.compiling import Flags
from ecmare.api.engines import build_parsed
from ecmare.api.parsed import Parsed
from ecmare.core.form import Core
from ecmare.derivative.automaton import State
from ecmare.derivative.engine import DerivativeEngine
from ecmare.support import limits
from ecmare.support.interface import POSIX
from ecmare.unicode.charset import EDGE

#: Decides from whether each pattern matches a text.
Verdict = Callable[..., bool]
#: A state for each pattern, None once it has failed; or None for all, before the first character.
_States = tuple[State | None, ...] | None


def only_first(in_a: bool, in_b: bool) -> bool:
    return in_a and not in_b


def example(
    pattern: str, flags: Flags = "", *, syntax: str = "ecma", timeout: float | None = None
) -> Answer:
    """Find a shortest text that `pattern` matches in full."""
    return _search([pattern], flags, syntax, timeout, lambda matches: matches)


def difference(
    a: str, b: str, flags: Flags = "", *, syntax: str = "ecma", timeout: float | None = None
) -> Answer:
    """Find a shortest text that `a` matches in full and `b` does not."""
    return _search([a, b], flags, syntax, timeout, only_first)


def distinguish(
    a: str, b: str, flags: Flags = "", *, syntax: str = "ecma", timeout: float | None = None
) -> Answer:
    """Find a shortest text that exactly one of `a` and `b` matches in full."""
    return _search([a, b], flags, syntax, timeout, lambda in_a, in_b: in_a != in_b)


def _search(
    patterns: list[str], flags: Flags, syntax: str, timeout: float | None, verdict: Verdict
) -> Answer:
    every = [checked_arguments(p, flags, syntax=syntax, timeout=timeout) for p in patterns]
    runnable = [each._replace(semantics=each.dialect.semantics[0]) for each in every]
    with limits.Deadline(timeout):
        return shortest_text(list(map(Parsed.read, runnable)), verdict)


def shortest_text(every: Sequence[Parsed], verdict: Verdict) -> Answer:
    """Find a shortest text of which `verdict` holds, given whether each pattern matches it."""
    with limits.Deadline(every[0].arguments.timeout):
        cache = analysis_cache()
        answer = _explore([engine_for(parsed, POSIX, cache) for parsed in every], verdict)
        if answer.witness is not None:
            matches = [
                build_parsed(parsed).fullmatch(answer.witness) is not None for parsed in every
            ]
            if not verdict(*matches):
                raise AssertionError(f"the engines do not confirm the witness {answer.witness!r}")
    return answer


def shortest_match(pattern: Core) -> Answer:
    """Find a shortest text that a POSIX pattern matches in full. It has yet to be confirmed."""
    return _explore([DerivativeEngine(pattern, cache=analysis_cache())], bool)


def _explore(engines: Sequence[DerivativeEngine], verdict: Verdict) -> Answer:
    return Explorer(_Membership(engines, verdict), engines[0].pattern.unicode).shortest()


class _Membership:
    def __init__(self, engines: Sequence[DerivativeEngine], verdict: Verdict) -> None:
        self.cache = engines[0].cache
        self.start: _States = None
        self.roots = [engine.regex for engine in engines]
        self._automata = [engine.spans() for engine in engines]
        self._verdict = verdict

    def step(self, state: _States, at: Place) -> _States | Rejected:
        states = state or tuple(map(at.start, self._automata))
        moves = [at.move(a, s) if s else None for a, s in zip(self._automata, states, strict=True)]
        if at.after == EDGE:
            return (
                state
                if self._verdict(*(bool(move and move.exit) for move in moves))
                else Rejected()
            )
        targets = tuple(move.target if move else None for move in moves)
        first, last = targets[0], targets[-1]
        if len(targets) == 2 and first and last and first.key == last.key:
            return Rejected()  # From here on the two patterns are one.
        outcomes = product(*((False, True) if target else (False,) for target in targets))
        return targets if any(starmap(self._verdict, outcomes)) else Rejected()
