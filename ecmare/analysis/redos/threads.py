"""The NFA whose paths are a backtracker's.

A thread is a point of the pattern just after a character, with what matters of the text before it. Its
transitions are all that the backtracker tries from there before it reads on, in order of priority.
A *mask* is a set of representative characters, with a bit for each and the highest for the text's edge.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from ecmare.analysis.generating.references import referred_bodies
from ecmare.analysis.patterns import Analysed
from ecmare.backtracker.groups import Holdings, Watch
from ecmare.backtracker.points import Kind, Point, Undecided
from ecmare.core import form
from ecmare.core.form import UNBOUNDED, Expr
from ecmare.core.shapes import consumable
from ecmare.core.traversal import walk
from ecmare.derivative import regexes
from ecmare.derivative.builders import language
from ecmare.derivative.exploring.configurations import LeftContext, Lookbehinds
from ecmare.derivative.exploring.representatives import Representatives
from ecmare.derivative.locations import Location
from ecmare.support import limits
from ecmare.support.graphs import Reachable
from ecmare.unicode.charset import CODE_POINTS, EDGE, CharSet

#: The targets that are not threads: the match ends, or a lookaround's body is run.
MATCH, LOOK_AHEAD, LOOK_BEHIND = -1, -2, -3
_BYTES = CharSet.of_points(range(256))


class Transition(NamedTuple):
    #: The next characters on which it is taken.
    mask: int
    #: The thread after that character, or one of the constants above.
    target: int
    #: What it depends on further ahead: threads, and whether each must match. Those are the bodies of
    #: lookaheads and, in an atomic group, the ways that come before this one. A test that cannot be
    #: decided, such as a lookbehind that is not tracked, has no thread.
    guards: tuple[tuple[int | None, bool], ...]
    #: What reads the character, or the lookaround.
    expr: Expr
    #: The largest unbounded repeat that goes round on the way.
    loop: Expr | None = None
    #: The thread of the body, if the target is `LOOK_AHEAD`.
    body: int | None = None
    #: The points on the way that open, close or clear groups.
    marks: tuple[Point, ...] = ()

    def guarded(self, *guards: tuple[int | None, bool]) -> Transition:
        return self._replace(guards=self.guards + guards) if guards else self


class Memory(NamedTuple):
    """What a path carries along, beside its point."""

    held: Holdings = ()
    #: The text since the earliest opening of a group that is referred to, and is still open.
    recent: str = ""
    #: Where to go on from the end of each atomic group that the path is in, the innermost last.
    exits: tuple[Point, ...] = ()


class Threads:
    """Thread `i` starts `roots[i]`. Each is made from `analysed`, and has passed `variants.loosened`."""

    def __init__(
        self, analysed: Analysed, roots: Sequence[Expr], marked: Container[int] | None = None
    ) -> None:
        """Transitions have the marks of the `marked` groups, which must include all that are read."""
        whole, self._sources = form.Seq(roots), analysed.sources
        alphabet = _BYTES if analysed.parsed.arguments.is_bytes else CODE_POINTS
        tests = list(map(language, [form.Chars(alphabet), *_tests(whole)]))
        self._representatives = Representatives(tests, analysed.lowered.unicode)
        self.characters = [*filter(alphabet.__contains__, self._representatives.all), EDGE]
        self.edge = 1 << len(self.characters) - 1
        self.any = 2 * self.edge - 1
        behind = [expr for expr in walk(whole) if type(expr) is form.Look and not expr.ahead]
        plain = (each for each in behind if not each.body.features & form.LOOKS_FAR)
        #: The lookbehinds that are decided. Any other is taken both to hold and to fail.
        self._tracked = {each: regexes.look(language(each.body), ahead=False) for each in plain}
        self._lookbehinds = Lookbehinds(list(self._tracked.values()), self._representatives)
        #: Whether every test can be decided.
        self.is_exact = set(behind) == set(self._tracked) and Undecided not in map(
            type, walk(whole)
        )
        self._masks: dict[object, int] = {}
        self._lefts: dict[LeftContext, dict[LeftContext, int]] = {}
        self._recalled: dict[tuple[Point, str], Point] = {}
        self._watch = Watch(whole)
        starts = (Point.start(root, marked or self._watch.indices) for root in roots)
        self._threads = Reachable(
            (start, 0, Memory(self._watch.start), self._lookbehinds.start) for start in starts
        )
        self.transitions = [list(self._transitions(*thread)) for thread in self._threads]

    def _transitions(
        self, start: Point, fresh: int, memory: Memory, left: LeftContext
    ) -> Iterator[Transition]:
        for point, carried, transition in self.reached(start, fresh, memory, left):
            if point.kind is not Kind.READ:
                yield transition
                continue
            for remembered, read in self._after_reading(carried, transition.mask):
                for after, mask in self._after(left).items():
                    if mask := mask & read:
                        target = self._threads.number((point.then, 0, remembered, after))
                        yield transition._replace(mask=mask, target=target)

    def reached(
        self, start: Point, fresh: int, memory: Memory, left: LeftContext | None
    ) -> Iterator[tuple[Point, Memory, Transition]]:
        """Yield what is tried from a point before the next character. With no `left`, every test passes."""
        pending = [(start, fresh, memory, Transition(self.any, MATCH, (), start.expr))]
        visits = Counter[object]()
        while pending:
            point, fresh, memory, so_far = pending.pop()
            kind, expr = point.kind, point.expr
            if kind is Kind.READ:
                limits.check_deadline()
                yield point, memory, so_far._replace(mask=so_far.mask & self._mask(expr), expr=expr)
            elif kind is Kind.FORK:
                # Two ways to one point show an ambiguity as well as any number would.
                visits[state := (point, fresh, memory, so_far.mask, so_far.guards)] += 1
                if visits[state] <= 2:
                    ways = self._ways(point, fresh, memory, left, so_far)
                    pending += [(way, fresh, memory, taken) for way, taken in ways][::-1]
                limits.check_deadline()
            elif kind is Kind.END and not memory.exits:
                yield point, memory, so_far
            elif kind is Kind.LEAVE:
                goes_round = not fresh and isinstance(expr, form.Repeat) and expr.max == UNBOUNDED
                if after := point.after_iteration(fresh):
                    pending.append(
                        (*after, memory, so_far._replace(loop=expr) if goes_round else so_far)
                    )
            elif kind is Kind.ENTER:
                pending.append((point.then, fresh + 1, memory, so_far))
            elif kind in (Kind.OPEN, Kind.CLOSE, Kind.CLEAR):
                held = self._watch.after(memory.held, point, len(memory.recent), memory.recent)
                marked = so_far._replace(marks=(*so_far.marks, point))
                pending.append((point.then, fresh, memory._replace(held=held), marked))
            elif kind not in (Kind.TEST, Kind.LOOK):
                pending += [(to, fresh, kept, so_far) for to, kept in self._jump(point, memory)]
            elif left is None or type(expr) is Undecided:
                pending.append((point.then, fresh, memory, so_far.guarded((None, True))))
            else:
                if isinstance(expr, form.Look):
                    body = self._alone(point.ways[0], 0, memory, left) if expr.ahead else None
                    target = LOOK_AHEAD if expr.ahead else LOOK_BEHIND
                    yield point, memory, so_far._replace(target=target, expr=expr, body=body)
                    if expr not in self._tracked:
                        guarded = so_far.guarded((body, not expr.negated))
                        pending.append((point.then, fresh, memory, guarded))
                        continue
                if mask := so_far.mask & self._mask(expr, left):
                    pending.append((point.then, fresh, memory, so_far._replace(mask=mask)))

    def _ways(
        self, fork: Point, fresh: int, memory: Memory, left: LeftContext | None, so_far: Transition
    ) -> Iterator[tuple[Point, Transition]]:
        """In an atomic group, a way is tried only if none before it reaches the end of the group."""
        for way in fork.ways[:-1]:
            yield way, so_far
            if memory.exits and left:
                so_far = so_far.guarded((self._alone(way, fresh, memory, left), False))
        yield fork.ways[-1], so_far

    def _alone(self, point: Point, fresh: int, memory: Memory, left: LeftContext) -> int:
        """Return the thread that matches at the end of the lookahead or atomic group that `point` is in."""
        return self._threads.number((point, fresh, memory._replace(exits=()), left))

    def _jump(self, point: Point, memory: Memory) -> Iterator[tuple[Point, Memory]]:
        """Go into or out of an atomic group, or on from a conditional or a reference, unless that fails."""
        expr = point.expr
        if point.kind is Kind.END:
            yield memory.exits[-1], memory._replace(exits=memory.exits[:-1])
        elif isinstance(expr, form.Conditional):
            yield point.ways[self._watch.text_of(memory.held, expr.group) is None], memory
        elif not isinstance(expr, form.Backreference):
            yield point.ways[0], memory._replace(exits=(*memory.exits, point.then))
        elif (text := self._watch.wanted_by(memory.held, expr)) is not None:
            if (point, text) not in self._recalled:
                characters = [_recalling(expr, ord(each)) for each in text]
                self._sources.update(dict.fromkeys(characters, self._sources[expr]))
                self._recalled[point, text] = point.then.before(form.Seq(characters))
            yield self._recalled[point, text], memory

    def _after_reading(self, memory: Memory, mask: int) -> list[tuple[Memory, int]]:
        """Return each memory that reading one of some characters can leave, with those that do."""
        if all(each.opened is None for each in memory.held):
            return [(memory._replace(recent="") if memory.recent else memory, mask)]
        read = (1 << bit for bit in range(len(self.characters) - 1) if mask >> bit & 1)
        return [(memory._replace(recent=memory.recent + self.most_readable(b)), b) for b in read]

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
            for bit, character in enumerate(self.characters[:-1]):
                after = self._lookbehinds.advance(left, Location(left.before, character, bool))
                afters[after] = afters.get(after, 0) | 1 << bit
        return self._lefts[left]

    def most_readable(self, mask: int) -> str:
        """Return the most readable character in a mask."""
        return chr(self.characters[(mask & -mask).bit_length() - 1])


def _recalling(reference: form.Backreference, character: int) -> form.Chars:
    alone = CharSet.single(character)
    return form.Chars(reference.folding.closure(alone) if reference.folding else alone)


def _tests(root: Expr) -> Iterator[Expr]:
    """Yield each set and anchor. A backtracker tests even those that a regex would simplify away.

    A reference tells apart every character that its group can hold.
    """
    bodies = referred_bodies(root)
    for expr in walk(root):
        if isinstance(expr, form.Chars | form.Peek | form.Boundary):
            yield expr
        elif isinstance(expr, form.Backreference):
            for character in CharSet.union(consumable(bodies[n]) for n in expr.numbers):
                yield from (form.Chars(CharSet.single(character)), _recalling(expr, character))
