"""CompileAtom for characters, groups and backreferences (22.2.2.7 and B.1.2.7)."""

from __future__ import annotations

from ecmare.spec import subpatterns
from ecmare.spec.character_values import character_escape_value, is_lone_backslash
from ecmare.spec.characters import all_characters, has_either_unicode_flag, one_character
from ecmare.spec.classes.atoms import atom_character_class, atom_character_class_escape
from ecmare.spec.consumers import backreference_matcher, character_set_matcher
from ecmare.spec.extensions import by_group, first_match_only
from ecmare.spec.names import capturing_group_number
from ecmare.spec.records import (
    BACKWARD,
    FORWARD,
    CaptureRange,
    Continuation,
    Direction,
    Matcher,
    MatchState,
    Outcome,
    RegExpRecord,
)
from ecmare.spec.static import count_left_capturing_parens_before, group_specifiers_that_match
from ecmare.spec.zipper import Zipper
from ecmare.support.trampoline import Step, TailCall, Task
from ecmare.syntax import tree
from ecmare.unicode.charset import LINE_TERMINATORS, CharSet
from ecmare.unicode.properties import ClassSet


def compile_atom(atom: Zipper, rer: RegExpRecord, direction: Direction) -> Step[Matcher]:
    """Choose the production of CompileAtom."""
    match node := atom.node:
        case tree.Character(written="") if has_either_unicode_flag(rer):
            return pattern_character(node, rer, direction)
        case tree.Character() if is_lone_backslash(node):
            return backslash_before_c(rer, direction)
        case tree.Character(written=""):
            return extended_pattern_character(node, rer, direction)
        case tree.Character():
            return character_escape(node, rer, direction)
        case tree.Dot():
            return dot(rer, direction)
        case tree.CharacterClass():
            return atom_character_class(node, rer, direction)
        case tree.ClassEscape() | tree.PropertyEscape():
            return atom_character_class_escape(node, rer, direction)
        case tree.Group():
            return capturing_group(atom, rer, direction)
        case tree.NonCapturingGroup(remove=None):
            return modifiers(node, atom.children[0], rer, direction)
        case tree.NonCapturingGroup():
            return modifiers_with_dash(node, atom.children[0], rer, direction)
        case tree.Set():
            char_set = ClassSet(CharSet.union(node.members))
            return character_set_matcher(rer, char_set, node.negated, direction)
        case tree.Atomic():
            return _atomic_group(atom.children[0], rer)
        case tree.Conditional():
            return _conditional(node.group, atom.children[0], rer)
        case tree.Backreference() if node.written[1] != "k":
            return decimal_escape(node, rer, direction)
    return named_backreference(atom, rer, direction)


def _atomic_group(body: Zipper, rer: RegExpRecord) -> Task[Matcher]:
    return first_match_only((yield subpatterns.compile_subpattern(body, rer, FORWARD)))


def _conditional(number: int, body: Zipper, rer: RegExpRecord) -> Task[Matcher]:
    m1 = yield subpatterns.compile_subpattern(body.children[0], rer, FORWARD)
    m2 = yield subpatterns.compile_subpattern(body.children[1], rer, FORWARD)
    return by_group(number, m1, m2)


def pattern_character(node: tree.Character, rer: RegExpRecord, direction: Direction) -> Matcher:
    """22.2.2.7 Atom :: PatternCharacter."""
    char = node.value  # 1
    char_set = one_character(char)  # 2
    return character_set_matcher(rer, char_set, False, direction)  # 3


def backslash_before_c(rer: RegExpRecord, direction: Direction) -> Matcher:
    r"""B.1.2.7 ExtendedAtom :: \ [lookahead == c]."""
    char_set = one_character(0x5C)  # 1
    return character_set_matcher(rer, char_set, False, direction)  # 2


def extended_pattern_character(
    node: tree.Character, rer: RegExpRecord, direction: Direction
) -> Matcher:
    """B.1.2.7 ExtendedAtom :: ExtendedPatternCharacter."""
    char = node.value  # 1
    char_set = one_character(char)  # 2
    return character_set_matcher(rer, char_set, False, direction)  # 3


def dot(rer: RegExpRecord, direction: Direction) -> Matcher:
    """22.2.2.7 Atom :: .."""
    char_set = all_characters(rer)  # 1
    if not rer.dot_all:  # 2
        char_set -= ClassSet(LINE_TERMINATORS)  # 2.a
    return character_set_matcher(rer, char_set, False, direction)  # 3


def capturing_group(atom: Zipper, rer: RegExpRecord, direction: Direction) -> Task[Matcher]:
    """22.2.2.7 Atom :: ( GroupSpecifier? Disjunction )."""
    m = yield subpatterns.compile_subpattern(atom.children[0], rer, direction)  # 1
    paren_index = count_left_capturing_parens_before(atom)  # 2

    def matcher(x: MatchState, c: Continuation) -> Outcome:  # 3
        assert isinstance(x, MatchState)  # 3.a
        assert callable(c)  # 3.b

        def d(y: MatchState) -> Outcome:  # 3.c
            assert isinstance(y, MatchState)  # 3.c.i
            cap = y.captures.copy()  # 3.c.ii
            input = x.input  # 3.c.iii
            xe = x.end_index  # 3.c.iv
            ye = y.end_index  # 3.c.v
            if direction is FORWARD:  # 3.c.vi
                assert xe <= ye  # 3.c.vi.1
                r = CaptureRange(xe, ye)  # 3.c.vi.2
            else:  # 3.c.vii
                assert direction is BACKWARD  # 3.c.vii.1
                assert ye <= xe  # 3.c.vii.2
                r = CaptureRange(ye, xe)  # 3.c.vii.3
            cap[paren_index + 1] = r  # 3.c.viii
            z = MatchState(input, ye, cap)  # 3.c.ix
            return TailCall(c, z)  # 3.c.x

        return TailCall(m, x, d)  # 3.d

    return matcher


def modifiers(
    node: tree.NonCapturingGroup, disjunction: Zipper, rer: RegExpRecord, direction: Direction
) -> Step[Matcher]:
    """22.2.2.7 Atom :: (? RegularExpressionModifiers : Disjunction )."""
    add = node.add  # 1
    remove = ""  # 2
    modified_rer = update_modifiers(rer, add, remove)  # 3
    return subpatterns.compile_subpattern(disjunction, modified_rer, direction)  # 4


def modifiers_with_dash(
    node: tree.NonCapturingGroup, disjunction: Zipper, rer: RegExpRecord, direction: Direction
) -> Step[Matcher]:
    """22.2.2.7 Atom :: (? RegularExpressionModifiers - RegularExpressionModifiers : Disjunction )."""
    add = node.add  # 1
    remove = node.remove or ""  # 2
    modified_rer = update_modifiers(rer, add, remove)  # 3
    return subpatterns.compile_subpattern(disjunction, modified_rer, direction)  # 4


def decimal_escape(node: tree.Backreference, rer: RegExpRecord, direction: Direction) -> Matcher:
    """22.2.2.7 AtomEscape :: DecimalEscape."""
    n = capturing_group_number(node.written[1:])  # 1
    assert n <= rer.capturing_groups_count  # 2
    return backreference_matcher(rer, [n], direction)  # 3


def character_escape(node: tree.Character, rer: RegExpRecord, direction: Direction) -> Matcher:
    """22.2.2.7 AtomEscape :: CharacterEscape."""
    char_value = character_escape_value(node.written[1:])  # 1
    char = char_value  # 2
    char_set = one_character(char)  # 3
    return character_set_matcher(rer, char_set, False, direction)  # 4


def named_backreference(atom: Zipper, rer: RegExpRecord, direction: Direction) -> Matcher:
    """22.2.2.7 AtomEscape :: k GroupName.

    A specifier lies inside its group, so step 3.a counts that group too.
    """
    matching_group_specifiers = group_specifiers_that_match(atom)  # 1
    paren_indices = []  # 2
    for group in matching_group_specifiers:  # 3
        paren_index = count_left_capturing_parens_before(group.children[0])  # 3.a
        paren_indices.append(paren_index)  # 3.b
    return backreference_matcher(rer, paren_indices, direction)  # 4


def update_modifiers(rer: RegExpRecord, add: str, remove: str) -> RegExpRecord:
    """22.2.2.7.4 UpdateModifiers."""
    assert set(add).isdisjoint(remove)  # 1
    ignore_case = rer.ignore_case  # 2
    multiline = rer.multiline  # 3
    dot_all = rer.dot_all  # 4
    unicode = rer.unicode  # 5
    unicode_sets = rer.unicode_sets  # 6
    count = rer.capturing_groups_count  # 7
    if "i" in remove:  # 8
        ignore_case = False
    elif "i" in add:  # 9
        ignore_case = True
    if "m" in remove:  # 10
        multiline = False
    elif "m" in add:  # 11
        multiline = True
    if "s" in remove:  # 12
        dot_all = False
    elif "s" in add:  # 13
        dot_all = True
    return RegExpRecord(ignore_case, multiline, dot_all, unicode, unicode_sets, count)  # 14
