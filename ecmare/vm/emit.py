"""From the core form to a program for the backtracker.

Throughout, `follow` holds the next characters on which the rest of the pattern can succeed.
"""

from __future__ import annotations

from ecmare.core import form
from ecmare.core.counts import SPARE_ITERATIONS
from ecmare.core.form import UNBOUNDED, Core, Expr
from ecmare.core.shapes import is_empty_last
from ecmare.core.tuning import Tuning
from ecmare.kernel import native
from ecmare.support import limits
from ecmare.support.trampoline import Action, run
from ecmare.unicode.charset import NONE, CharSet
from ecmare.vm.assembler import ABSENT, Assembler, Op
from ecmare.vm.first_sets import (
    ANY_NEXT,
    FirstSets,
    coarse,
    leading_run,
    word_beside,
)
from ecmare.vm.prefilter import describe_prefilter

#: The `follow` of the pattern's end. It equals `ANY_NEXT`, and is told from it by identity: here the
#: match is certain, so a greedy repeat need never give anything back.
_FINISHED = CharSet(ANY_NEXT.bounds)
#: With up to this many alternatives, each gets a guard that tells whether any later one can match.
_FEW = 64


def compile_program(pattern: Core, tuning: Tuning) -> native.Program:
    """Under POSIX the program finds only the longest span, and leaves the groups to derivatives."""
    root = pattern.root
    emitter = _Emitter(pattern, tuning)
    run(emitter.emit(root, _FINISHED))
    emitter.code.append((Op.MATCH,))
    first = emitter.guard(emitter.starts(root, ANY_NEXT))
    description = describe_prefilter(root, emitter.set) if tuning.prefilter else None
    return native.Program(
        emitter.code,
        [characters.bounds for characters in emitter.sets],
        emitter.maps,
        emitter.register_count,
        first=first,
        longest=pattern.posix,
        looks_behind=bool(root.features & form.LOOKBEHIND),
        filter=description,
        spare_iterations=SPARE_ITERATIONS,
    )


class _Emitter(Assembler):
    def __init__(self, pattern: Core, tuning: Tuning) -> None:
        super().__init__(2 * pattern.group_count + 2)
        self.tuning = tuning
        self.captures = not pattern.posix
        self.first_sets = FirstSets() if tuning.guards else None
        self.leading_run = leading_run(pattern.root) if tuning.skip_failed_runs else None
        has_backreference = pattern.root.features & form.BACKREFERENCE
        self.drops_minimums = tuning.drop_minimums and not has_backreference
        self.backward = False
        self.loop = ABSENT

    def starts(self, expr: Expr, follow: CharSet) -> CharSet:
        return (
            self.first_sets.starts(expr, follow)
            if self.first_sets and not self.backward
            else ANY_NEXT
        )

    def guard(self, characters: CharSet) -> int:
        return ABSENT if characters.bounds == ANY_NEXT.bounds else self.set(characters)

    def slots(self, expr: Expr) -> tuple[int, int]:
        return (2 * expr.groups.start, 2 * expr.groups.stop) if self.captures else (0, 0)

    def emit(self, expr: Expr, follow: CharSet) -> Action | None:
        match expr:
            case form.Chars():
                self.character(expr.set)
            case form.Seq():
                return self.sequence(expr, follow)
            case form.Repeat():
                return self.repeat(expr, follow)
            case form.Capture():
                return self.capture(expr, follow)
            case form.Peek():
                opcode = Op.PEEK_AHEAD if expr.ahead else Op.PEEK_BEHIND
                self.code.append((opcode, self.set(expr.set), expr.negated))
            case form.Alt():
                return self.alternation(expr, follow)
            case form.Boundary():
                self.code.append((Op.BOUNDARY, self.set(expr.set), expr.negated))
            case form.Look():
                return self.lookaround(expr)
            case form.Backreference():
                case_map = self.case_map(expr.folding)
                self.code.append((Op.BACKREFERENCE, 2 * expr.group, self.backward, case_map))
        return None

    def character(self, characters: CharSet) -> None:
        bounds = characters.bounds
        if len(bounds) == 2 and bounds[0] + 1 == bounds[1] and not self.backward:
            self.code.append((Op.CHAR, bounds[0]))
        else:
            self.code.append((Op.SET_BEHIND if self.backward else Op.SET, self.set(characters)))

    def sequence(self, expr: form.Seq, follow: CharSet) -> Action:
        items = expr.items[::-1] if self.backward else expr.items
        follows = [ANY_NEXT] * (len(items) - 1) + [follow]
        if self.first_sets and not self.backward:
            for i in limits.timed(range(len(items) - 1, 0, -1)):
                item = items[i]
                if type(item) is form.Chars:
                    follows[i - 1] = item.set
                else:
                    follows[i - 1] = self.starts(item, follows[i]) - word_beside(item, items[i - 1])
        for i in limits.timed(range(len(items))):
            item = items[i]
            if type(item) is form.Chars:
                self.character(item.set)
            else:
                yield self.emit(item, follows[i])

    def capture(self, expr: form.Capture, follow: CharSet) -> Action:
        if self.captures:
            self.code.append((Op.SAVE, 2 * expr.group, self.backward))
        yield self.emit(expr.body, follow)
        if self.captures:
            self.code.append((Op.SAVE, 2 * expr.group, not self.backward))

    def lookaround(self, expr: form.Look) -> Action:
        head, outer = self.reserve(), (self.backward, self.loop)
        self.backward, self.loop = not expr.ahead, ABSENT
        yield self.emit(expr.body, _FINISHED if expr.ahead else ANY_NEXT)
        self.code.append((Op.LOOK_END,))
        self.backward, self.loop = outer
        self.code[head] = (Op.LOOK, self.here(), expr.negated, *self.slots(expr), self.loop)

    def alternation(self, expr: form.Alt, follow: CharSet) -> Action:
        """Try the branches in turn. Where the next character allows, jump to the first that can match."""
        count = len(expr.items)
        starts = [self.starts(item, follow) for item in limits.timed(expr.items)]
        switches = self.tuning.switches and count > 2
        exclusive = switches and sum(map(len, starts)) == len(CharSet.union(starts))
        switch = self.reserve() if exclusive or (switches and count <= _FEW) else None
        laters = [NONE if exclusive else ANY_NEXT] * (count - 1) + [NONE]
        if self.first_sets and not exclusive and count <= _FEW:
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
            yield self.emit(item, follow)
            if not is_last:
                exits.append(self.reserve())
            if split is not None:
                guards = self.guard(start), self.guard(later)
                self.code[split] = (Op.SPLIT, self.here(), False, *guards, self.loop)
        jump = (Op.JUMP, self.here())
        for place in exits:
            self.code[place] = jump
        if switch is not None:
            self.code[switch] = (Op.SWITCH, self.jump_table(targets))

    def repeat(self, expr: form.Repeat, follow: CharSet) -> Action | None:
        if isinstance(expr.body, form.Chars) and not self.backward:
            self.repeat_of_set(expr, expr.body.set, follow)
            return None
        again = self.starts(expr.body, NONE)
        body_follow = coarse(again | follow) if expr.max > 1 and self.first_sets else ANY_NEXT
        if expr.body.shortest == 0 or (expr.min, expr.max) not in (
            (0, 1),
            (0, UNBOUNDED),
            (1, UNBOUNDED),
        ):
            return self.counted_loop(expr, body_follow)
        return self.simple_loop(expr, again, follow, follow if expr.max == 1 else body_follow)

    def repeat_of_set(self, expr: form.Repeat, characters: CharSet, follow: CharSet) -> None:
        operands = self.set(characters), expr.min, expr.max
        decided = self.tuning.possessive and (
            characters.isdisjoint(follow) or (expr.greedy and follow is _FINISHED)
        )
        if decided or expr.greedy:
            opcode = Op.POSSESSIVE if decided else Op.GREEDY
            guard = ABSENT if decided else self.guard(follow)
            self.code.append((opcode, *operands, guard, expr is self.leading_run, self.loop))
        else:
            guard = self.set(characters - follow) if self.first_sets else ABSENT
            self.code.append((Op.LAZY, *operands, guard, self.loop))

    def iteration(self, expr: form.Repeat, follow: CharSet) -> Action | None:
        if expr.groups and expr.max > 1 and self.captures:
            self.code.append((Op.CLEAR, *self.slots(expr)))
        return self.emit(expr.body, follow)

    def simple_loop(
        self, expr: form.Repeat, again: CharSet, follow: CharSet, body_follow: CharSet
    ) -> Action:
        """Emit `?`, `*` or `+` of a body that always consumes, which needs no register."""
        guards = [self.guard(again), self.guard(ANY_NEXT if self.backward else follow)]
        guards = guards if expr.greedy else guards[::-1]
        head = None if expr.min else self.reserve()
        top = self.here()
        yield self.iteration(expr, body_follow)
        if expr.max > 1:
            self.code.append((Op.SPLIT, top, expr.greedy, *guards, self.loop))
        if head is not None:
            self.code[head] = (Op.SPLIT, self.here(), not expr.greedy, *guards, self.loop)

    def counted_loop(self, expr: form.Repeat, body_follow: CharSet) -> Action:
        outer, head, may_be_empty = self.loop, self.here() + 1, expr.body.shortest == 0
        self.code += [(Op.LOOP_ENTER, head), ()]
        if may_be_empty:
            self.code.append((Op.LOOP_BODY, head))
        self.loop = head
        yield self.iteration(expr, body_follow)
        self.loop = outer
        # If the body is empty only as a last resort, then after one empty iteration the others that
        # the minimum asks for would be empty too, and are skipped.
        one_will_do = self.drops_minimums and is_empty_last(expr.body)
        self.code.append((Op.LOOP_NEXT, head, may_be_empty, one_will_do))
        counts = expr.min, expr.max, expr.greedy
        self.code[head] = (Op.LOOP, self.register_pair(), *counts, self.here(), outer)
