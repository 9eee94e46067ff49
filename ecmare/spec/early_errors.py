"""The early errors on shared names and on ranges (22.2.1.1, 22.2.1.6, B.1.2.1 and B.1.2.3).

The parser reports them. The transcription asserts that it let none through.
"""

from __future__ import annotations

from ecmare.spec.character_values import class_atom_value, is_lone_backslash
from ecmare.spec.characters import has_either_unicode_flag
from ecmare.spec.records import RegExpRecord
from ecmare.spec.static import might_both_participate, name_of
from ecmare.spec.zipper import Zipper
from ecmare.syntax import tree


def has_clashing_names(pattern: Zipper) -> bool:
    """Tell whether two groups of one name might both take part. If no neighbours can, no two can."""
    last: dict[str, Zipper] = {}
    for group in pattern.groups():
        name = name_of(group)
        if name is not None:
            if name in last and might_both_participate(last[name], group):
                return True
            last[name] = group
    return False


def is_bad_range(node: tree.ClassRange, rer: RegExpRecord) -> bool:
    first, last = node.first, node.last
    if any([_is_character_class(first), _is_character_class(last)]):
        return has_either_unicode_flag(rer)
    assert isinstance(first, tree.Character)
    assert isinstance(last, tree.Character)
    return class_atom_value(first) > class_atom_value(last)


def _is_character_class(node: tree.ClassAtom) -> bool:
    if not isinstance(node, tree.Character):
        return class_escape()
    return backslash_before_c() if is_lone_backslash(node) else one_character()


def one_character() -> bool:
    r"""22.2.1.6 ClassAtom :: - ClassAtomNoDash :: SourceCharacter but not one of \ or ] or -
    ClassEscape :: b - CharacterEscape.
    """
    return False  # 1


def class_escape() -> bool:
    """22.2.1.6 ClassEscape :: CharacterClassEscape."""
    return True  # 1


def backslash_before_c() -> bool:
    r"""B.1.2.3 ClassAtomNoDash :: \ [lookahead == c]."""
    return False  # 1
