"""A search, step by step: through the standard's algorithms, or through the POSIX derivatives.

Python's own line events are matched to the transcription's step numbers. conventions.py lists what
that assumes.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from types import CodeType, FrameType, FunctionType
from typing import Any

from ecmare.analysis.tracing import conventions
from ecmare.analysis.tracing.step_marks import StepMark, step_marks
from ecmare.api.engines import build_parsed
from ecmare.api.objects import Match
from ecmare.api.parsed import Parsed
from ecmare.core.form import Core
from ecmare.derivative import regexes
from ecmare.derivative.engine import DerivativeEngine
from ecmare.derivative.notation import show
from ecmare.derivative.scanner import Scanner
from ecmare.spec.engine import SpecEngine
from ecmare.spec.records import FAILURE, MatchState
from ecmare.spec.zipper import Zipper
from ecmare.support import limits
from ecmare.support.interface import ECMA, Span
from ecmare.support.searching import Anchoring
from ecmare.syntax import tree
from ecmare.unicode import utf16


@dataclass
class Event:
    """Steps taken in one go within one algorithm, or one derivative."""

    position: int
    title: str
    section: str = ""
    steps: list[str] = field(default_factory=list)
    #: "attempt", "fail", "backtrack", "match", or "" for any other event.
    kind: str = ""
    captures: list[Span | None] = field(default_factory=list)
    #: The part of the pattern at work.
    span: Span | None = None


@dataclass
class Trace:
    """The events of a search. `source` and `text` are in code points with a Unicode flag, else units."""

    source: str
    text: str
    events: list[Event]
    is_cut: bool
    match: Match | None


class _FullError(Exception):
    """Stops the search once enough events are recorded."""


def trace(parsed: Parsed, text: str, most_events: int) -> Trace:
    arguments, match = parsed.arguments, build_parsed(parsed).search(text)
    with limits.Deadline(arguments.timeout):
        characters = utf16.View(text, parsed.tree.unicode, parsed.tree.joins_surrogates).characters
        anchoring = Anchoring.START if "y" in arguments.flags else Anchoring.SEARCH
        if arguments.semantics is not ECMA:
            pattern = parsed.core(arguments.semantics).needing_automaton("traced by derivatives")
            derive = _derivatives if pattern.prefers_longest else _ordered_derivatives
            every = derive(pattern, characters, anchoring)
            events = list(islice(every, most_events + 1))
        else:
            events = _Recorder(most_events + 1).record(parsed.tree, characters, anchoring)
    is_cut = len(events) > most_events
    return Trace(parsed.tree.source, characters, events[:most_events], is_cut, match)


def _derivatives(pattern: Core, text: str, anchoring: Anchoring) -> Iterator[Event]:
    """Yield what is left to match at each position, for every start that is still in the running."""
    engine = DerivativeEngine(pattern)
    automaton = engine.ends(seeking=anchoring is Anchoring.SEARCH)
    left = show([engine.regex])
    for pos, move in Scanner(text, engine.cache).walk(automaton, 0, len(text)):
        yield Event(pos, left, kind="match" if move.exit else "")
        starts, seeking = move.target.key if move.target else ((), False)
        members = [regex for each in starts for regex in regexes.members(regexes.union(each))]
        is_restart = seeking and not members
        left = f"∅, so start again: {show([engine.regex])}" if is_restart else show(members)
        if move.target is None and pos < len(text):
            yield Event(pos + 1, left, kind="fail")


def _ordered_derivatives(pattern: Core, text: str, anchoring: Anchoring) -> Iterator[Event]:
    """Yield what is left to match at each position, best first, from each start until one matches."""
    engine = DerivativeEngine(pattern)
    automaton, scanner = engine.ends(seeking=False), Scanner(text, engine.cache)
    for start in range(len(text) + 1 if anchoring is Anchoring.SEARCH else 1):
        left, has_matched = show([automaton.rule.regex]), False
        for pos, move in scanner.walk(automaton, start, len(text)):
            has_matched |= bool(move.exit)
            yield Event(pos, left, kind="match" if move.exit else "")
            left = show(move.target.key if move.target else ())
            if move.target is None and pos < len(text) and not move.exit:
                yield Event(pos + 1, left, kind="fail")
        if has_matched:
            return


def _is_matcher(value: object) -> bool:
    parameters = value.__code__.co_varnames[:2] if isinstance(value, FunctionType) else ()
    return parameters == conventions.MATCHER_PARAMETERS


class _Recorder:
    """Runs the transcription under `sys.settrace`, and makes events of the lines that it executes."""

    def __init__(self, most_events: int) -> None:
        self._most_events = most_events
        self._marks = {(mark.path, line): mark for mark in step_marks() for line in mark.lines}
        self._events: list[Event] = []
        self._frame: FrameType | None = None
        #: By `id`, the code of each matcher and the part of the pattern that it was compiled from.
        self._matchers: dict[int, tuple[CodeType, Span]] = {}

    def record(self, parsed: tree.Tree, text: str, anchoring: Anchoring) -> list[Event]:
        previous = sys.gettrace()
        try:
            sys.settrace(self._while_compiling)
            search = SpecEngine(parsed).read(text)
            sys.settrace(self._while_matching)
            if search.find(0, anchoring):
                self._events[-1].kind = "match"
        except _FullError:
            pass
        finally:
            sys.settrace(previous)
        return self._events

    def _while_compiling(self, frame: FrameType, event: str, value: Any) -> Any:
        """Note which part of the pattern each new matcher was compiled from.

        A frame knows its code but not its function, so each matcher gets a copy of its code.
        """
        limits.check_deadline()
        frame.f_trace_lines = False
        if event == "return" and _is_matcher(value) and id(value.__code__) not in self._matchers:
            nodes = (v.node if isinstance(v, Zipper) else v for v in frame.f_locals.values())
            if node := next((each for each in nodes if isinstance(each, tree.Node)), None):
                value.__code__ = value.__code__.replace()
                self._matchers[id(value.__code__)] = value.__code__, (node.start, node.end)
        return self._while_compiling

    def _while_matching(self, frame: FrameType, event: str, value: Any) -> Any:
        mark = self._marks.get((frame.f_code.co_filename, frame.f_lineno))
        variables, matcher_state = frame.f_locals, conventions.MATCHER_PARAMETERS[0]
        state = variables.get(conventions.CONTINUATION_STATE) or variables.get(matcher_state)
        if event == "return" and frame is self._frame:
            self._frame = None
            if value is FAILURE:
                self._events[-1].kind = "fail"
        elif event == "line" and mark and isinstance(state, MatchState):
            if frame is not self._frame:
                self._begin(frame, mark, state)
            if self._events[-1].steps[-1:] != [mark.step]:
                self._events[-1].steps.append(mark.step)
        return self._while_matching

    def _begin(self, frame: FrameType, mark: StepMark, state: MatchState) -> None:
        if len(self._events) == self._most_events:
            raise _FullError
        last = self._events[-1] if self._events else None
        kind = "attempt" if (mark.section, mark.step) == conventions.ATTEMPT else ""
        if last and last.kind == "fail" and mark.title.startswith(conventions.CHOICE_POINTS):
            kind = "backtrack"
        body = getattr(frame.f_locals.get(conventions.BODY), "__code__", None)
        known = self._matchers.get(id(frame.f_code)) or self._matchers.get(id(body))
        span = known[1] if known else last.span if last else None
        captures = [(c.start_index, c.end_index) if c else None for c in state.captures[1:]]
        event = Event(state.end_index, mark.title, mark.section, [], kind, captures, span)
        self._events.append(event)
        self._frame = frame
