"""CompileAtom for classes and class escapes, which may hold strings (22.2.2.7 and 22.2.2.8)."""

from __future__ import annotations

from collections.abc import Iterable

from ecmare.spec.characters import character_complement, one_character
from ecmare.spec.classes.escapes import compile_class_escape
from ecmare.spec.classes.may_contain_strings import may_contain_strings
from ecmare.spec.classes.ranges import compile_class_ranges
from ecmare.spec.classes.sets import compile_class_set_expression
from ecmare.spec.combinators import empty_matcher, match_sequence, match_two_alternatives
from ecmare.spec.consumers import character_set_matcher
from ecmare.spec.records import Direction, Matcher, RegExpRecord
from ecmare.support import limits
from ecmare.support.trampoline import Step, Task
from ecmare.syntax import tree
from ecmare.unicode.properties import ClassSet, String

#: A CharSet, and whether it is inverted.
CompiledClass = tuple[ClassSet, bool]


def atom_character_class(
    node: tree.CharacterClass, rer: RegExpRecord, direction: Direction
) -> Task[Matcher]:
    """22.2.2.7 Atom :: CharacterClass."""
    cc = yield (negated_class if node.negated else plain_class)(node, rer)  # 1
    cs, invert = cc  # 2
    if not rer.unicode_sets or not cs.strings:  # 3
        return character_set_matcher(rer, cs, invert, direction)
    assert not invert  # 4
    matchers = []  # 5
    for s in _longest_first(cs):  # 6
        cs2 = one_character(s[-1])  # 6.a
        m2 = character_set_matcher(rer, cs2, False, direction)  # 6.b
        for c1 in reversed(s[:-1]):  # 6.c
            cs1 = one_character(c1)  # 6.c.i
            m1 = character_set_matcher(rer, cs1, False, direction)  # 6.c.ii
            m2 = match_sequence(m1, m2, direction)  # 6.c.iii
        matchers.append(m2)  # 6.d
    singles = ClassSet(cs.characters)  # 7
    matchers.append(character_set_matcher(rer, singles, False, direction))  # 8
    matchers += [empty_matcher()] if () in cs.strings else []  # 9
    m2 = matchers[-1]  # 10
    for m1 in reversed(matchers[:-1]):  # 11
        m2 = match_two_alternatives(m1, m2)  # 11.a
    return m2  # 12


def atom_character_class_escape(
    node: tree.ClassEscape | tree.PropertyEscape, rer: RegExpRecord, direction: Direction
) -> Matcher:
    """22.2.2.7 AtomEscape :: CharacterClassEscape."""
    cs = compile_class_escape(node, rer)  # 1
    if not rer.unicode_sets or not cs.strings:  # 2
        return character_set_matcher(rer, cs, False, direction)
    matchers = []  # 3
    for s in _longest_first(cs):  # 4
        cs2 = one_character(s[-1])  # 4.a
        m2 = character_set_matcher(rer, cs2, False, direction)  # 4.b
        for c1 in reversed(s[:-1]):  # 4.c
            cs1 = one_character(c1)  # 4.c.i
            m1 = character_set_matcher(rer, cs1, False, direction)  # 4.c.ii
            m2 = match_sequence(m1, m2, direction)  # 4.c.iii
        matchers.append(m2)  # 4.d
    singles = ClassSet(cs.characters)  # 5
    matchers.append(character_set_matcher(rer, singles, False, direction))  # 6
    matchers += [empty_matcher()] if () in cs.strings else []  # 7
    m2 = matchers[-1]  # 8
    for m1 in reversed(matchers[:-1]):  # 9
        m2 = match_two_alternatives(m1, m2)  # 9.a
    return m2  # 10


def _longest_first(cs: ClassSet) -> Iterable[String]:
    return limits.timed(sorted(filter(None, cs.strings), key=len, reverse=True))


def plain_class(node: tree.CharacterClass, rer: RegExpRecord) -> Task[CompiledClass]:
    """22.2.2.8 CharacterClass :: [ ClassContents ]."""
    char_set = yield _class_contents(node, rer)  # 1
    return char_set, False  # 2


def negated_class(node: tree.CharacterClass, rer: RegExpRecord) -> Task[CompiledClass]:
    """22.2.2.8 CharacterClass :: [^ ClassContents ]."""
    assert not (rer.unicode_sets and may_contain_strings(node))
    char_set = yield _class_contents(node, rer)  # 1
    if rer.unicode_sets:  # 2
        return character_complement(rer, char_set), False  # 2.a
    return char_set, True  # 3


def _class_contents(node: tree.CharacterClass, rer: RegExpRecord) -> Step[ClassSet]:
    if rer.unicode_sets:
        return compile_class_set_expression(node, rer)
    return compile_class_ranges(node.items, 0, rer)
