"""From the core form to a program for the backtracker.

Throughout, `follow` holds the next characters on which the rest of the pattern can succeed. It is
None if nothing follows: the match is then certain, so a greedy repeat need never give anything back.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ecmare.compiler.assembler import ABSENT, Assembler, Op, kernel_cases
from ecmare.compiler.first_sets import (
    ANY_NEXT,
    FirstSets,
    Follow,
    coarse,
    leading_run,
    next_of,
    word_beside,
)
from ecmare.compiler.in_place import ALWAYS, NEVER, loosened, when_in_place, widened
from ecmare.compiler.prefilter import describe_prefilter
from ecmare.core import form
from ecmare.core.counts import SPARE_ITERATIONS, can_be_capped
from ecmare.core.form import UNBOUNDED, Core, Expr
from ecmare.core.rewrites import with_empty_iterations
from ecmare.core.shapes import first_path_is_posix, has_group_in_empty_repeat, is_empty_last
from ecmare.core.trie import by_first_set
from ecmare.core.tuning import Tuning
from ecmare.kernel import native
from ecmare.support import limits
from ecmare.support.trampoline import SHALLOW, Action, run
from ecmare.support.typing import Any
from ecmare.unicode.charset import NONE, CharSet

#: With up to this many alternatives, each gets a guard that tells whether any later one can match.
_FEW = 256
#: In a lookbehind, a repeat of a set with more optional iterations is a loop, which the memo keeps linear.
_MOST_STOPS = 1 << 17
#: Up to this many characters are emitted in one step, between checks of the deadline.
_LONG_WORD = 4096
#: So many spare iterations that no minimum is ever reached with them.
_NO_CAP = 2**31 - 1
#: The counts of `?`, `*` and `+`.
_UNCOUNTED = (0, 1), (0, UNBOUNDED), (1, UNBOUNDED)


class Choice:
    """Which path gives the match. ecmare/kernel/program/program.h says what each means."""

    FIRST, FIRST_LONGEST, ONLY_LONGEST, LONGEST_SPAN = range(4)


def compile_program(pattern: Core, tuning: Tuning) -> native.Program:
    in_place = when_in_place(pattern) if tuning.read_in_place else NEVER
    root = (widened(pattern) if in_place else pattern).root
    if pattern.prefers_longest and root.features & form.BACKREFERENCE:
        root = with_empty_iterations(root)
    emitter = Emitter(root, pattern.group_count, _choice(pattern), tuning, pattern.notes_last)
    run(emitter.emit(root, None))
    first = emitter.guard(emitter.starts(root, ANY_NEXT)) if tuning.guards else None
    load = emitter.sets.__getitem__
    prefilter = describe_prefilter(root, load) if tuning.prefilter else None
    in_place_filter = None
    if prefilter and tuning.read_in_place and in_place != ALWAYS and not pattern.unicode:
        in_place_filter = describe_prefilter(loosened(pattern.root), load)
    return emitter.program(first, prefilter, in_place, in_place_filter)


def _choice(pattern: Core) -> int:
    if not pattern.prefers_longest:
        return Choice.FIRST
    if pattern.root.features & form.BACKREFERENCE:
        return Choice.ONLY_LONGEST
    if first_path_is_posix(pattern.root):
        return Choice.FIRST_LONGEST
    return Choice.LONGEST_SPAN if has_group_in_empty_repeat(pattern.root) else Choice.ONLY_LONGEST


class Emitter(Assembler):
    def __init__(
        self, root: Expr, group_count: int, choice: int, tuning: Tuning, notes_last: bool = False
    ) -> None:
        super().__init__(2 * (1 + group_count + notes_last))
        #: The register for the number of the group that closed last, or 0 if none is kept.
        self.last_closed = 2 * (1 + group_count) * notes_last
        self.root, self.choice, self.tuning = root, choice, tuning
        self.captures = choice != Choice.LONGEST_SPAN
        self.first_sets = FirstSets() if tuning.guards else None
        self.leading_run = leading_run(root) if tuning.skip_failed_runs else None
        self.drops_minimums = tuning.drop_minimums and not root.features & form.NEEDS_BACKTRACKING
        self.timed = limits.timer_for(root.size)
        self.backward = False
        self.loop = ABSENT

    def program(
        self,
        first: native.CharSet | None = None,
        prefilter: tuple[Any, ...] | None = None,
        in_place: int = NEVER,
        in_place_filter: tuple[Any, ...] | None = None,
        parts: Sequence[Sequence[int]] = (),
    ) -> native.Program:
        self.code.append((Op.MATCH,))
        self.consumers.trim()
        features = self.root.features
        looks_behind, reads_groups = bool(features & form.LOOKBEHIND), features & form.READS_GROUPS
        return native.Program(
            self.code,
            self.maps,
            parts,
            self.dependencies() if reads_groups else (),
            self.register_count,
            first,
            self.choice,
            looks_behind,
            in_place,
            prefilter,
            in_place_filter,
            _NO_CAP if reads_groups and not can_be_capped(self.root) else SPARE_ITERATIONS,
            self.sets.vectors,
        )

    def starts(self, expr: Expr, follow: Follow) -> CharSet:
        if self.backward or not self.first_sets:
            return ANY_NEXT
        return self.first_sets.starts(expr, next_of(follow))

    def guard(self, characters: CharSet) -> native.CharSet | None:
        return None if characters.bounds == ANY_NEXT.bounds else self.sets[characters]

    def slots(self, expr: Expr) -> tuple[int, int]:
        return (2 * expr.groups.start, 2 * expr.groups.stop) if self.captures else (0, 0)

    def emit(self, expr: Expr, follow: Follow) -> Action | None:
        """Emit an expression, or return the task that will."""
        return _METHODS[type(expr)](self, expr, follow)

    def character(self, expr: form.Chars, _: Follow) -> None:
        self.code.append(
            (Op.SET_BEHIND, self.sets[expr.set]) if self.backward else self.consumers[expr]
        )

    def peek(self, expr: form.Peek, _: Follow) -> None:
        opcode = Op.PEEK_AHEAD if expr.ahead else Op.PEEK_BEHIND
        self.code.append((opcode, self.sets[expr.set], expr.negated))

    def boundary(self, expr: form.Boundary, _: Follow) -> Action | None:
        if expr.kind not in ("word-edge", "not-word-edge"):
            return self.plain_alternation(list(map(form.Seq, expr.ways)), ANY_NEXT)
        self.code.append((Op.BOUNDARY, self.sets[expr.set], expr.kind == "not-word-edge"))
        return None

    def last_line_end(self, _: form.LastLineEnd, __: Follow) -> None:
        self.code.append((Op.LAST_LINE_END,))

    def backreference(self, expr: form.Backreference, _: Follow) -> None:
        groups = self.sets[expr.numbers]
        cases = kernel_cases(expr.folding) if expr.folding else None
        self.depend_on(expr.numbers, by_span=True)
        self.code.append((Op.BACKREFERENCE, groups, self.backward, cases, expr.strict))

    def sequence(self, expr: form.Seq, follow: Follow) -> Action | None:
        items = expr.items
        if self.backward:
            return self.in_turn(items[::-1], None)
        if expr.is_word and len(items) < _LONG_WORD:
            self.code += map(self.consumers.__getitem__, items)
            return None
        return self.in_turn(items, self.follows(items, follow) if self.first_sets else None)

    def follows(self, items: Sequence[Expr], follow: Follow) -> list[Follow]:
        """Return the `follow` of each item of a sequence that needs one."""
        follows = [follow] * len(items)
        for i in self.timed(range(len(items) - 1, 0, -1)):
            item = items[i]
            if type(item) is form.Chars:
                follows[i - 1] = item.set
            elif type(items[i - 1]) is not form.Chars:
                starts, word = self.starts(item, follows[i]), word_beside(item, items[i - 1])
                follows[i - 1] = starts - word if word else starts
        return follows

    def in_turn(self, items: Sequence[Expr], follows: list[Follow] | None) -> Action:
        code, consumers, forward = self.code, self.consumers, not self.backward
        for i, item in enumerate(self.timed(items)):
            if type(item) is form.Chars and forward:
                code.append(consumers[item])
            elif task := _METHODS[type(item)](self, item, follows[i] if follows else ANY_NEXT):
                (yield from task) if item.size < SHALLOW else (yield task)

    def capture(self, expr: form.Capture, follow: Follow) -> Action:
        if self.captures:
            self.code.append((Op.SAVE, 2 * expr.group, self.backward))
        if task := self.emit(expr.body, follow):
            (yield from task) if expr.size < SHALLOW else (yield task)
        if self.captures:
            self.code.append((Op.SAVE, 2 * expr.group, not self.backward))
        if self.last_closed:
            self.code.append((Op.NOTE, self.last_closed, expr.group))

    def lookaround(self, expr: form.Look, _: Follow) -> Action:
        head, outer = self.reserve(), (self.backward, self.loop)
        self.backward, self.loop = not expr.ahead, ABSENT
        if task := self.emit(expr.body, None if expr.ahead else ANY_NEXT):
            (yield from task) if expr.size < SHALLOW else (yield task)
        self.code.append((Op.LOOK_END,))
        self.backward, self.loop = outer
        self.code[head] = (Op.LOOK, self.here(), expr.negated, 0, self.loop)

    def atomic(self, expr: form.Atomic, _: Follow) -> Action:
        """Look ahead for the body, and then go on from where it ended."""
        head, outer, end = self.reserve(), self.loop, self.register_pair()
        self.loop = ABSENT
        yield self.emit(expr.body, None)
        self.code += [(Op.SAVE, end, False), (Op.LOOK_END,), (Op.RESUME, end)]
        self.loop = outer
        self.code[head] = (Op.LOOK, self.here() - 1, False, end, outer)

    def conditional(self, expr: form.Conditional, follow: Follow) -> Action:
        self.depend_on(CharSet.single(expr.group), expr.by_span)
        test = self.reserve()
        yield self.emit(expr.items[0], follow)
        skip = self.reserve()
        self.code[test] = (Op.IF_SET, 2 * expr.group, self.here())
        yield self.emit(expr.items[1], follow)
        self.jump_here_from([skip])

    def alternation(self, expr: form.Alt, follow: Follow) -> Action:
        if self.first_sets and not self.backward:
            return self.guarded_alternation(expr, follow)
        if len(expr.items) > _FEW and not self.backward and (families := by_first_set(expr.items)):
            return self.families(families, follow)
        return self.plain_alternation(expr.items, follow)

    def families(self, families: dict[CharSet, list[Expr]], follow: Follow) -> Action:
        """Emit a long list of alternatives behind one jump on their first character."""
        switch, targets, exits = self.reserve(), [], []
        for first, items in families.items():
            targets.append((first, self.here()))
            yield self.plain_alternation(items, follow)
            exits.append(self.reserve())
        self.jump_here_from(exits)
        self.code[switch] = (Op.SWITCH, self.jump_table(targets))

    def plain_alternation(self, items: Sequence[Expr], follow: Follow) -> Action:
        code, exits = self.code, []
        for item in self.timed(items[:-1]):
            split = len(code)
            code.append(())
            if task := self.emit(item, follow):
                (yield from task) if item.size < SHALLOW else (yield task)
            exits.append(len(code))
            code.append(())
            code[split] = (Op.SPLIT, len(code), False, None, None, self.loop)
        if task := self.emit(items[-1], follow):
            (yield from task) if items[-1].size < SHALLOW else (yield task)
        self.jump_here_from(exits)

    def guarded_alternation(self, expr: form.Alt, follow: Follow) -> Action:
        """Try the branches in turn. Where the next character allows, jump to the first that can match."""
        count = len(expr.items)
        starts = [self.starts(item, follow) for item in self.timed(expr.items)]
        switches = self.tuning.switches and count > 2
        exclusive = switches and sum(map(len, starts)) == len(CharSet.union(starts))
        switch = self.reserve() if exclusive or (switches and count <= _FEW) else None
        laters = [NONE if exclusive else ANY_NEXT] * (count - 1) + [NONE]
        if not exclusive and count <= _FEW:
            for i in range(count - 1, 0, -1):
                laters[i - 1] = coarse(starts[i] | laters[i])
        targets, exits, claimed = [], list[int](), NONE
        for item, start, later in zip(expr.items, starts, laters, strict=True):
            is_last = len(exits) == count - 1
            split = None if exclusive or is_last else self.reserve()
            if exclusive:
                targets.append((start, self.here()))
            elif switch is not None:
                fresh, claimed = start - claimed, claimed | start
                targets += [(fresh - later, self.here()), (fresh & later, self.here() - 1)]
            if task := self.emit(item, follow):
                yield task
            if not is_last:
                exits.append(self.reserve())
            if split is not None:
                guards = self.guard(start), self.guard(later)
                self.code[split] = (Op.SPLIT, self.here(), False, *guards, self.loop)
        self.jump_here_from(exits)
        if switch is not None:
            self.code[switch] = (Op.SWITCH, self.jump_table(targets))

    def repeat(self, expr: form.Repeat, follow: Follow) -> Action | None:
        if type(expr.body) is form.Chars:
            if not self.backward:
                self.repeat_of_set(expr, expr.body.set, follow)
                return None
            most = expr.max if expr.max - expr.min <= _MOST_STOPS else expr.min
            self.code.append(
                (Op.RUN_BEHIND, self.sets[expr.body.set], expr.min, most, expr.greedy, self.loop)
            )
            if most == expr.max:
                return None
            rest = UNBOUNDED if expr.max == UNBOUNDED else expr.max - expr.min
            expr = expr.with_counts(0, rest)
        body_follow = self.after_iteration(expr, follow)
        if expr.body.shortest == 0 or (expr.min, expr.max) not in _UNCOUNTED:
            return self.counted_loop(expr, body_follow)
        return self.simple_loop(expr, follow, follow if expr.max == 1 else body_follow)

    def after_iteration(self, expr: form.Repeat, follow: Follow) -> CharSet:
        if expr.max > 1 and self.first_sets:
            return coarse(self.starts(expr.body, NONE) | next_of(follow))
        return ANY_NEXT

    def repeat_of_set(self, expr: form.Repeat, characters: CharSet, follow: Follow) -> None:
        members, guard = self.sets[characters], None
        is_last, follow = follow is None, ANY_NEXT if follow is None else follow
        if self.tuning.possessive and (characters.isdisjoint(follow) or (expr.greedy and is_last)):
            opcode = Op.POSSESSIVE
        elif expr.greedy:
            opcode, guard = Op.GREEDY, None if follow is ANY_NEXT else self.guard(follow)
        else:
            guard = self.sets[characters - follow] if self.first_sets else None
            self.code.append((Op.LAZY, members, expr.min, expr.max, guard, self.loop))
            return
        leads = expr is self.leading_run
        self.code.append((opcode, members, expr.min, expr.max, guard, leads, self.loop))

    def iteration(self, expr: form.Repeat, follow: Follow) -> Action | None:
        if expr.groups and expr.max > 1 and expr.rules.clears_groups and self.captures:
            self.code.append((Op.CLEAR, *self.slots(expr)))
        return self.emit(expr.body, follow)

    def simple_loop(self, expr: form.Repeat, follow: Follow, body_follow: Follow) -> Action:
        """Emit `?`, `*` or `+` of a body that always consumes, which needs no register."""
        guards: tuple[native.CharSet | None, ...] = None, None
        if self.first_sets and not self.backward:
            guards = self.guard(self.starts(expr.body, NONE)), self.guard(next_of(follow))
            guards = guards if expr.greedy else guards[::-1]
        head = None if expr.min else self.reserve()
        top = self.here()
        if task := self.iteration(expr, body_follow):
            (yield from task) if expr.size < SHALLOW else (yield task)
        if expr.max > 1:
            self.code.append((Op.SPLIT, top, expr.greedy, *guards, self.loop))
            self.loop_back_to(top)
        if head is not None:
            self.code[head] = (Op.SPLIT, self.here(), not expr.greedy, *guards, self.loop)

    def counted_loop(self, expr: form.Repeat, body_follow: Follow) -> Action:
        # POSIX's lone empty iteration comes from `with_empty_iterations`.
        outer, head, may_be_empty = self.loop, self.here() + 1, expr.body.shortest == 0
        self.code += [(Op.LOOP_ENTER, head), ()]
        if may_be_empty:
            self.code.append((Op.LOOP_BODY, head, expr.takes_empty))
        self.loop = head
        yield self.iteration(expr, body_follow)
        self.loop = outer
        # If the body is empty only as a last resort, then after one empty iteration the others that
        # the minimum asks for would be empty too, and are skipped.
        one_will_do = self.drops_minimums and is_empty_last(expr.body)
        self.code.append((Op.LOOP_NEXT, head, may_be_empty, one_will_do))
        self.loop_back_to(head)
        counts = expr.min, expr.max, expr.greedy
        elastic = self.tuning.elastic_above < expr.max - expr.min and expr.max < UNBOUNDED
        self.code[head] = (Op.LOOP, self.register_pair(), *counts, self.here(), outer, elastic)


#: A table is several times as quick as a `match`, and this is much of the time of compiling.
_METHODS: dict[type, Callable[[Emitter, Any, Follow], Action | None]] = {
    form.Chars: Emitter.character,
    form.Peek: Emitter.peek,
    form.Boundary: Emitter.boundary,
    form.Backreference: Emitter.backreference,
    form.Seq: Emitter.sequence,
    form.Alt: Emitter.alternation,
    form.Repeat: Emitter.repeat,
    form.Capture: Emitter.capture,
    form.Atomic: Emitter.atomic,
    form.Conditional: Emitter.conditional,
    form.Look: Emitter.lookaround,
    form.LastLineEnd: Emitter.last_line_end,
}
