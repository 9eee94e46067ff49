"""The characters and strings of a class under the `v` flag (22.2.2.9 and 22.2.2.10)."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.spec.character_values import class_set_character_value
from ecmare.spec.characters import one_character
from ecmare.support.trampoline import Step, Task
from ecmare.syntax import tree
from ecmare.unicode.properties import ClassSet, String

StringCharacters = Sequence[tree.Character]


def class_string_disjunction(node: tree.ClassStrings) -> Step[ClassSet]:
    r"""22.2.2.9 ClassStringDisjunction :: \q{ ClassStringDisjunctionContents }."""
    return _contents(node.strings, 0)  # 1


def _contents(strings: Sequence[StringCharacters], i: int) -> Step[ClassSet]:
    return last_string(strings[i]) if i + 1 == len(strings) else string_then_contents(strings, i)


def last_string(string: StringCharacters) -> Task[ClassSet]:
    """22.2.2.9 ClassStringDisjunctionContents :: ClassString."""
    s = yield compile_class_set_string(string)  # 1
    return ClassSet.of_strings([s])  # 2


def string_then_contents(strings: Sequence[StringCharacters], i: int) -> Task[ClassSet]:
    """22.2.2.9 ClassStringDisjunctionContents :: ClassString | ClassStringDisjunctionContents."""
    s = yield compile_class_set_string(strings[i])  # 1
    char_set = ClassSet.of_strings([s])  # 2
    other_set: ClassSet = yield _contents(strings, i + 1)  # 3
    return char_set | other_set  # 4


def class_set_character(node: tree.ClassAtom) -> ClassSet:
    """Choose the production of ClassSetCharacter."""
    assert isinstance(node, tree.Character)
    return backspace() if node.written == "\\b" else valued_character(node)


def valued_character(node: tree.Character) -> ClassSet:
    r"""22.2.2.9 ClassSetCharacter :: SourceCharacter but not ClassSetSyntaxCharacter
    \ CharacterEscape \ ClassSetReservedPunctuator.
    """
    char_value = class_set_character_value(node)  # 1
    char = char_value  # 2
    return one_character(char)  # 3


def backspace() -> ClassSet:
    r"""22.2.2.9 ClassSetCharacter :: \b."""
    return one_character(0x08)  # 1


def compile_class_set_string(string: StringCharacters) -> Step[String]:
    """Choose the production of CompileClassSetString."""
    return non_empty_string(string) if string else empty_string()


def empty_string() -> String:
    """22.2.2.10 ClassString :: [empty]."""
    return ()  # 1


def non_empty_string(string: StringCharacters) -> Step[String]:
    """22.2.2.10 ClassString :: NonEmptyClassString."""
    return character_then_string(string, 0)  # 1


def character_then_string(string: StringCharacters, i: int) -> Task[String]:
    """22.2.2.10 NonEmptyClassString :: ClassSetCharacter NonEmptyClassString?."""
    cs = class_set_character(string[i])  # 1
    s1 = tuple(cs.characters)  # 2
    if i + 1 < len(string):  # 3
        s2: String = yield character_then_string(string, i + 1)  # 3.a
        return s1 + s2  # 3.b
    return s1  # 4
