"""The search loop round the matcher (22.2.7.2 to 22.2.7.4). A string here is UTF-16 code units."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Protocol

from ecmare.spec.records import FAILURE, MatchResult, MatchState, RegExpRecord
from ecmare.support import limits
from ecmare.support.buffers import Characters
from ecmare.support.interface import Span
from ecmare.support.record import record
from ecmare.unicode import utf16
from ecmare.unicode.charset import LEADS, TRAILS


class HasLastIndex(Protocol):
    last_index: int


@record
class RegExpInstance:
    """The internal slots that matching uses, and the object that holds the property `lastIndex`."""

    original_flags: str
    regexp_record: RegExpRecord
    regexp_matcher: Callable[[Characters, int], MatchResult]
    properties: HasLastIndex


def regexp_builtin_exec(regexp: RegExpInstance, string: Characters) -> list[Span | None] | None:
    """22.2.7.2 RegExpBuiltinExec.

    The result is the list of indices, from which the layers above build their own match objects.
    """
    length = len(string)  # 1
    last_index = max(operator.index(regexp.properties.last_index), 0)  # 2
    flags = regexp.original_flags  # 3
    is_global = "g" in flags  # 4
    sticky = "y" in flags  # 5
    last_index = last_index if is_global or sticky else 0  # 7
    matcher = regexp.regexp_matcher  # 8
    full_unicode = "u" in flags or "v" in flags  # 9
    match_succeeded = False  # 10
    input = utf16.view(string, full_unicode)  # 11
    while not match_succeeded:  # 13
        limits.check_deadline()
        if last_index > length:  # 13.a
            if is_global or sticky:  # 13.a.i
                regexp.properties.last_index = 0  # 13.a.i.1
            return None  # 13.a.ii
        input_index = input.from_text(last_index)  # 13.b
        r = matcher(input.characters, input_index)  # 13.c
        if r is FAILURE:  # 13.d
            if sticky:  # 13.d.i
                regexp.properties.last_index = 0  # 13.d.i.1
                return None  # 13.d.i.2
            last_index = advance_string_index(string, last_index, full_unicode)  # 13.d.ii
        else:  # 13.e
            assert isinstance(r, MatchState)  # 13.e.i
            match_succeeded = True  # 13.e.ii
    assert isinstance(r, MatchState)
    start = input.to_text(input_index)
    known = input_index, start
    e = r.end_index  # 14
    e = get_string_index(string, e, known) if full_unicode else e  # 15
    if is_global or sticky:  # 16
        regexp.properties.last_index = e  # 16.a
    n = len(r.captures) - 1  # 17
    assert n == regexp.regexp_record.capturing_groups_count  # 18
    assert n < 2**32 - 1  # 19
    match = start, e  # 24
    indices: list[Span | None] = []  # 25
    indices.append(match)  # 27
    for i in range(1, n + 1):  # 34
        capture = r.captures[i]  # 34.a
        if capture is None:  # 34.b
            indices.append(None)  # 34.b.ii
        else:  # 34.c
            capture_start = capture.start_index  # 34.c.i
            capture_end = capture.end_index  # 34.c.ii
            if full_unicode:  # 34.c.iii
                capture_start = get_string_index(string, capture_start, known)  # 34.c.iii.1
                capture_end = get_string_index(string, capture_end, known)  # 34.c.iii.2
            capture_record = capture_start, capture_end  # 34.c.iv
            indices.append(capture_record)  # 34.c.vi
    return indices  # 36


def advance_string_index(string: Characters, index: int, unicode: bool) -> int:
    """22.2.7.3 AdvanceStringIndex."""
    assert index <= 2**53 - 1  # 1
    if not unicode:  # 2
        return index + 1
    length = len(string)  # 3
    if index + 1 >= length:  # 4
        return index + 1
    count = _code_unit_count(string, index)  # 5
    return index + count  # 6


def get_string_index(string: Characters, code_point_index: int, known: tuple[int, int]) -> int:
    """22.2.7.4 GetStringIndex.

    `known` is one place as both kinds of index. Counting starts there if it can, or else every
    match in a text would count from the start of it.
    """
    first_point, first_unit = known if known[0] <= code_point_index else (0, 0)
    if not string:  # 1
        return 0
    length = len(string)  # 2
    code_unit_count = first_unit  # 3
    code_point_count = first_point  # 4
    while code_unit_count < length:  # 5
        if code_point_count == code_point_index:  # 5.a
            return code_unit_count
        count = _code_unit_count(string, code_unit_count)  # 5.b
        code_unit_count += count  # 5.c
        code_point_count += 1  # 5.d
        if code_point_count % 1024 == 0:
            limits.check_deadline()
    return length  # 6


def _code_unit_count(string: Characters, at: int) -> int:
    """Return the [[CodeUnitCount]] of CodePointAt."""
    is_pair = ord(string[at]) in LEADS and at + 1 < len(string) and ord(string[at + 1]) in TRAILS
    return 2 if is_pair else 1
