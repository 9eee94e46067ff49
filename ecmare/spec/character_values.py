"""CharacterValue (22.2.1.7, with B.1.2.4), worked out from an escape as it was written.

The parser says only where an escape ends. `text` is what follows its backslash.
"""

from __future__ import annotations

from ecmare.syntax import tree
from ecmare.unicode import utf16
from ecmare.unicode.charset import LEADS, TRAILS

_CONTROL_ESCAPES = {"t": 9, "n": 10, "v": 11, "f": 12, "r": 13}
_RESERVED_PUNCTUATORS = "&-!#%,:;<=>@`~"


def class_atom_value(node: tree.Character) -> int:
    """Choose the production of ClassAtom."""
    if node.written:
        return class_escape_value(node.written[1:])
    if is_lone_backslash(node):
        return backslash_before_c()
    return dash() if node.value == ord("-") else source_character(node)


def is_lone_backslash(node: tree.Character) -> bool:
    r"""By Annex B, the backslash of a `\c` with no control letter stands for itself."""
    return not node.written and node.value == ord("\\")


def class_escape_value(text: str) -> int:
    """Choose the production of ClassEscape."""
    if text in ("b", "-"):
        return backspace() if text == "b" else escaped_dash()
    return class_control_letter(text) if is_class_control(text) else character_escape_value(text)


def is_class_control(text: str) -> bool:
    return len(text) == 2 and text[0] == "c" and text[1] in "0123456789_"


def class_set_character_value(node: tree.Character) -> int:
    """Choose the production of ClassSetCharacter."""
    text = node.written[1:]
    if not text:
        return set_source_character(node)
    if text == "b":
        return set_backspace()
    return (
        reserved_punctuator(text) if text in _RESERVED_PUNCTUATORS else character_escape_value(text)
    )


def character_escape_value(text: str) -> int:
    """Choose the production of CharacterEscape."""
    if text in _CONTROL_ESCAPES:
        return control_escape(text)
    if text[0] in "01234567":
        return null() if text == "0" else legacy_octal(text)
    if len(text) == 1:
        return identity_escape(text)
    return {"c": control_letter, "x": hex_escape, "u": unicode_escape_value}[text[0]](text)


def unicode_escape_value(text: str) -> int:
    """Choose the production of RegExpUnicodeEscapeSequence."""
    if text.startswith("u{"):
        return braced_code_point(text)
    return surrogate_pair(text) if "\\" in text else four_digits(text)


def dash() -> int:
    """22.2.1.7 ClassAtom :: -."""
    return 0x2D  # 1


def source_character(node: tree.Character) -> int:
    r"""22.2.1.7 ClassAtomNoDash :: SourceCharacter but not one of \ or ] or -."""
    code_point = node.value  # 1
    return code_point  # 2


def backspace() -> int:
    """22.2.1.7 ClassEscape :: b."""
    return 0x08  # 1


def escaped_dash() -> int:
    """22.2.1.7 ClassEscape :: -."""
    return 0x2D  # 1


def control_escape(text: str) -> int:
    """22.2.1.7 CharacterEscape :: ControlEscape."""
    return _CONTROL_ESCAPES[text]  # 1


def control_letter(text: str) -> int:
    """22.2.1.7 CharacterEscape :: c AsciiLetter."""
    code_point = text[1]  # 1
    i = ord(code_point)  # 2
    return i % 32  # 3


def null() -> int:
    """22.2.1.7 CharacterEscape :: 0 [lookahead ∉ DecimalDigit]."""
    return 0x00  # 1


def hex_escape(text: str) -> int:
    """22.2.1.7 CharacterEscape :: HexEscapeSequence."""
    return int(text[1:], 16)  # 1


def surrogate_pair(text: str) -> int:
    r"""22.2.1.7 RegExpUnicodeEscapeSequence :: u HexLeadSurrogate \u HexTrailSurrogate."""
    lead = half_of_a_pair(text[1:5])  # 1
    trail = half_of_a_pair(text[7:])  # 2
    assert lead in LEADS
    assert trail in TRAILS
    code_point = utf16.pair(lead, trail)  # 3
    return code_point  # 4


def four_digits(text: str) -> int:
    """22.2.1.7 RegExpUnicodeEscapeSequence :: u Hex4Digits."""
    return int(text[1:], 16)  # 1


def braced_code_point(text: str) -> int:
    """22.2.1.7 RegExpUnicodeEscapeSequence :: u{ CodePoint }."""
    return int(text[2:-1], 16)  # 1


def half_of_a_pair(hex_digits: str) -> int:
    """22.2.1.7 HexLeadSurrogate :: Hex4Digits HexTrailSurrogate :: Hex4Digits
    HexNonSurrogate :: Hex4Digits.
    """
    return int(hex_digits, 16)  # 1


def identity_escape(text: str) -> int:
    """22.2.1.7 CharacterEscape :: IdentityEscape."""
    code_point = text  # 1
    return ord(code_point)  # 2


def set_source_character(node: tree.Character) -> int:
    """22.2.1.7 ClassSetCharacter :: SourceCharacter but not ClassSetSyntaxCharacter."""
    code_point = node.value  # 1
    return code_point  # 2


def reserved_punctuator(text: str) -> int:
    r"""22.2.1.7 ClassSetCharacter :: \ ClassSetReservedPunctuator."""
    code_point = text  # 1
    return ord(code_point)  # 2


def set_backspace() -> int:
    r"""22.2.1.7 ClassSetCharacter :: \b."""
    return 0x08  # 1


def backslash_before_c() -> int:
    r"""B.1.2.4 ClassAtomNoDash :: \ [lookahead == c]."""
    return 0x5C  # 1


def class_control_letter(text: str) -> int:
    """B.1.2.4 ClassEscape :: c ClassControlLetter."""
    code_point = text[1]  # 1
    i = ord(code_point)  # 2
    return i % 32  # 3


def legacy_octal(text: str) -> int:
    """B.1.2.4 CharacterEscape :: LegacyOctalEscapeSequence."""
    return int(text, 8)  # 1
