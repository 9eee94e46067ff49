"""The number or name of a group, from the way it was written (22.2.1.5 and 22.2.1.10 to 22.2.1.12)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from ecmare.spec.character_values import unicode_escape_value
from ecmare.support.trampoline import Step, Task, run
from ecmare.unicode import utf16
from ecmare.unicode.charset import LEADS


def capturing_group_number(digits: str) -> int:
    """Choose the production of DecimalEscape."""
    return one_digit(digits) if len(digits) == 1 else several_digits(digits[0], digits[1:])


def one_digit(non_zero_digit: str) -> int:
    """22.2.1.5 DecimalEscape :: NonZeroDigit."""
    return int(non_zero_digit)  # 1


def several_digits(non_zero_digit: str, decimal_digits: str) -> int:
    """22.2.1.5 DecimalEscape :: NonZeroDigit DecimalDigits."""
    n = len(decimal_digits)  # 1
    scale: int = 10**n
    return int(non_zero_digit) * scale + int(decimal_digits)  # 2


@lru_cache(maxsize=4096)
def capturing_group_name(written: str) -> str:
    """22.2.1.10 GroupName :: < RegExpIdentifierName >."""
    parts = list(_parts(written))
    id_text_unescaped: list[int] = run(_code_points(parts, len(parts)))  # 1
    return "".join(map(chr, id_text_unescaped))  # 2


def _parts(name: str) -> Iterator[str]:
    """Cut a valid name into its characters and escapes. A lead surrogate goes with its trail."""
    start = 0
    while start < len(name):
        if name.startswith("\\u{", start):
            length = name.index("}", start) + 1 - start
        elif name[start] == "\\":
            length = 12 if int(name[start + 2 : start + 6], 16) in LEADS else 6
        else:
            length = 2 if ord(name[start]) in LEADS else 1
        yield name[start : start + length]
        start += length


def _code_points(parts: Sequence[str], count: int) -> Step[list[int]]:
    return name_start(parts[0]) if count == 1 else name_then_part(parts, count)


def name_start(start: str) -> list[int]:
    """22.2.1.11 RegExpIdentifierName :: RegExpIdentifierStart."""
    code_point = _code_point(start, is_start=True)  # 1
    return [code_point]  # 2


def name_then_part(parts: Sequence[str], count: int) -> Task[list[int]]:
    """22.2.1.11 RegExpIdentifierName :: RegExpIdentifierName RegExpIdentifierPart."""
    code_points: list[int] = yield _code_points(parts, count - 1)  # 1
    code_point = _code_point(parts[count - 1], is_start=False)  # 2
    code_points.append(code_point)
    return code_points  # 3


def _code_point(text: str, *, is_start: bool) -> int:
    if len(text) == 1:
        return start_character(text) if is_start else part_character(text)
    return escaped_character(text) if text[0] == "\\" else paired_character(text)


def start_character(text: str) -> int:
    """22.2.1.12 RegExpIdentifierStart :: IdentifierStartChar."""
    return ord(text)  # 1


def part_character(text: str) -> int:
    """22.2.1.12 RegExpIdentifierPart :: IdentifierPartChar."""
    return ord(text)  # 1


def escaped_character(text: str) -> int:
    r"""22.2.1.12 RegExpIdentifierStart :: \ RegExpUnicodeEscapeSequence
    RegExpIdentifierPart :: \ RegExpUnicodeEscapeSequence.
    """
    return unicode_escape_value(text[1:])  # 1


def paired_character(text: str) -> int:
    """22.2.1.12 RegExpIdentifierStart :: UnicodeLeadSurrogate UnicodeTrailSurrogate
    RegExpIdentifierPart :: UnicodeLeadSurrogate UnicodeTrailSurrogate.
    """
    lead = ord(text[0])  # 1
    trail = ord(text[1])  # 2
    return utf16.pair(lead, trail)  # 3
