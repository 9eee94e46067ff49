"""The NFA whose paths are a backtracker's.

A thread is a point of the pattern just after a character, with what matters of the text before it. Its
transitions are all that the backtracker tries from there before it reads on, in order of priority.
A *mask* is a set of representative characters, with a bit for each and the highest for the text's edge.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ecmare.backtracker.points import Kind, Point, Undecided
from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Core, Expr
from ecmare.core.traversal import walk
from ecmare.derivative import regexes
from ecmare.derivative.builders import language
from ecmare.derivative.exploring.configurations import LeftContext, Lookbehinds
from ecmare.derivative.exploring.representatives import Representatives
from ecmare.derivative.locations import Location
from ecmare.support import limits
from ecmare.support.graphs import Reachable
from ecmare.unicode.charset import CODE_POINTS, EDGE

#: The targets that are not threads: the match ends, or a lookaround's body is run.
MATCH, LOOK_AHEAD, LOOK_BEHIND = -1, -2, -3


class Transition(NamedTuple):
    #: The next characters on which it is taken.
    mask: int
    #: The thread after that character, or one of the constants above.
    target: int
    #: The lookarounds that it has passed: the thread of each one's body, and whether that must match.
    #: One that cannot be decided, such as a lookbehind that is not tracked, has no thread.
    guards: tuple[tuple[int | None, bool], ...]
    #: What reads the character, or the lookaround.
    expr: Expr
    #: The largest unbounded repeat that goes round on the way.
    loop: Expr | None = None
    #: The thread of the body, if the target is `LOOK_AHEAD`.
    body: int | None = None


class Threads:
    """Thread 0 starts the search. The pattern has no backreference and no atomic group."""

    def __init__(self, pattern: Core, *, sticky: bool) -> None:
        #: The search's own loop, `.*?`, which skips a character once all else has failed.
        self.search = form.Repeat(form.Chars(CODE_POINTS), 0, 0 if sticky else UNBOUNDED, False)
        root = form.Seq([self.search, pattern.root])
        self._representatives = Representatives(list(map(language, _tests(root))), pattern.unicode)
        self.characters = [*self._representatives.all, EDGE]
        self.edge = 1 << len(self._representatives.all)
        self.any = 2 * self.edge - 1
        behind = [expr for expr in walk(root) if type(expr) is form.Look and not expr.ahead]
        plain = (each for each in behind if not each.body.features & form.LOOKS_FAR)
        #: The lookbehinds that are decided. Any other is taken both to hold and to fail.
        self._tracked = {each: regexes.look(language(each.body), ahead=False) for each in plain}
        self._lookbehinds = Lookbehinds(list(self._tracked.values()), self._representatives)
        #: Whether every lookaround can be decided.
        self.is_exact = set(behind) == set(self._tracked) and Undecided not in map(type, walk(root))
        self._masks: dict[object, int] = {}
        self._lefts: dict[LeftContext, dict[LeftContext, int]] = {}
        self._threads = Reachable([(Point.start(root), self._lookbehinds.start)])
        self.transitions = [list(self._transitions(*thread)) for thread in self._threads]

    def _transitions(self, start: Point, left: LeftContext) -> Iterator[Transition]:
        for point, transition in self.reached(start, left):
            if point.kind is Kind.READ:
                for after, mask in self._after(left).items():
                    if mask := mask & transition.mask:
                        target = self._threads.number((point.then, after))
                        yield transition._replace(mask=mask, target=target)
            else:
                yield transition

    def reached(self, start: Point, left: LeftContext | None) -> Iterator[tuple[Point, Transition]]:
        """Yield what is tried from a point before the next character. With no `left`, every test passes."""
        pending = [(start, 0, Transition(self.any, MATCH, (), start.expr))]
        visits = Counter[object]()
        while pending:
            point, fresh, transition = pending.pop()
            kind, expr = point.kind, point.expr
            if kind is Kind.READ:
                limits.check_deadline()
                yield point, transition._replace(mask=transition.mask & self._mask(expr), expr=expr)
            elif kind is Kind.FORK:
                # Two ways to one point show an ambiguity as well as any number would.
                visits[state := (point, fresh, transition.mask, transition.guards)] += 1
                if visits[state] <= 2:
                    pending += [(way, fresh, transition) for way in point.ways[::-1]]
                limits.check_deadline()
            elif kind is Kind.END:
                yield point, transition
            elif kind is Kind.LEAVE:
                goes_round = not fresh and isinstance(expr, form.Repeat) and expr.max == UNBOUNDED
                if after := point.after_iteration(fresh):
                    looped = transition._replace(loop=expr) if goes_round else transition
                    pending.append((*after, looped))
            elif kind is Kind.ENTER or left is None:
                pending.append((point.then, fresh + (kind is Kind.ENTER), transition))
            elif type(expr) is Undecided:
                guards = (*transition.guards, (None, True))
                pending.append((point.then, fresh, transition._replace(guards=guards)))
            else:
                if isinstance(expr, form.Look):
                    body = self._threads.number((point.ways[0], left)) if expr.ahead else None
                    target = LOOK_AHEAD if expr.ahead else LOOK_BEHIND
                    yield point, transition._replace(target=target, expr=expr, body=body)
                    if expr not in self._tracked:
                        guards = (*transition.guards, (body, not expr.negated))
                        pending.append((point.then, fresh, transition._replace(guards=guards)))
                        continue
                if mask := transition.mask & self._mask(expr, left):
                    pending.append((point.then, fresh, transition._replace(mask=mask)))

    def _mask(self, expr: Expr, left: LeftContext | None = None) -> int:
        """Return the next characters that a set reads, or on which an assertion holds."""

        def passes(character: int) -> bool:
            if isinstance(expr, form.Chars):
                return character in expr.set
            assert left is not None
            if isinstance(expr, form.Peek | form.Boundary):
                return expr.holds(left.before, character)
            assert isinstance(expr, form.Look)
            at = Location(left.before, character, bool)
            return self._lookbehinds.holds(self._tracked[expr], left, at) != expr.negated

        key = expr.set if isinstance(expr, form.Chars) else (expr, left)
        if key not in self._masks:
            self._masks[key] = sum(passes(each) << bit for bit, each in enumerate(self.characters))
        return self._masks[key]

    def _after(self, left: LeftContext) -> dict[LeftContext, int]:
        """Return each left context that can come next, with the characters that lead to it."""
        if left not in self._lefts:
            afters = self._lefts[left] = {}
            for bit, character in enumerate(self._representatives.all):
                after = self._lookbehinds.advance(left, Location(left.before, character, bool))
                afters[after] = afters.get(after, 0) | 1 << bit
        return self._lefts[left]

    def most_readable(self, mask: int) -> str:
        """Return the most readable character in a mask."""
        return chr(self.characters[(mask & -mask).bit_length() - 1])


def _tests(root: Expr) -> Iterator[Expr]:
    """Yield each set and anchor. A backtracker tests even those that a regex would simplify away."""
    return (expr for expr in walk(root) if isinstance(expr, form.Chars | form.Peek | form.Boundary))
