"""The search loop round the matcher (22.2.7.2 and 22.2.7.3). A string here is UTF-16 code units."""

from __future__ import annotations

from collections.abc import Callable

from ecmare.spec.records import FAILURE, MatchResult, MatchState, RegExpRecord
from ecmare.support import limits
from ecmare.support.interface import Span
from ecmare.unicode import utf16
from ecmare.unicode.charset import LEADS, TRAILS


class RegExpInstance:
    """The internal slots that matching uses."""

    def __init__(
        self,
        flags: str,
        rer: RegExpRecord,
        matcher: Callable[[str, int], MatchResult],
        last_index: int,
    ) -> None:
        self.original_flags = flags
        self.regexp_record = rer
        self.regexp_matcher = matcher
        self.last_index = last_index


def regexp_builtin_exec(regexp: RegExpInstance, string: str) -> list[Span | None] | None:
    """22.2.7.2 RegExpBuiltinExec.

    The result is the list of indices, from which the layers above build their own match objects.
    """
    length = len(string)  # 1
    last_index = regexp.last_index  # 2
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
                regexp.last_index = 0  # 13.a.i.1
            return None  # 13.a.ii
        input_index = input.from_text(last_index)  # 13.b
        r = matcher(input.characters, input_index)  # 13.c
        if r is FAILURE:  # 13.d
            if sticky:  # 13.d.i
                regexp.last_index = 0  # 13.d.i.1
                return None  # 13.d.i.2
            last_index = advance_string_index(string, last_index, full_unicode)  # 13.d.ii
        else:  # 13.e
            assert isinstance(r, MatchState)  # 13.e.i
            match_succeeded = True  # 13.e.ii
    assert isinstance(r, MatchState)
    e = r.end_index  # 14
    e = input.to_text(e) if full_unicode else e  # 15
    if is_global or sticky:  # 16
        regexp.last_index = e  # 16.a
    n = len(r.captures) - 1  # 17
    assert n == regexp.regexp_record.capturing_groups_count  # 18
    assert n < 2**32 - 1  # 19
    match = input.to_text(input_index), e  # 24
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
                capture_start = input.to_text(capture_start)  # 34.c.iii.1
                capture_end = input.to_text(capture_end)  # 34.c.iii.2
            capture_record = capture_start, capture_end  # 34.c.iv
            indices.append(capture_record)  # 34.c.vi
    return indices  # 36


def advance_string_index(string: str, index: int, unicode: bool) -> int:
    """22.2.7.3 AdvanceStringIndex."""
    assert index <= 2**53 - 1  # 1
    if not unicode:  # 2
        return index + 1
    length = len(string)  # 3
    if index + 1 >= length:  # 4
        return index + 1
    is_pair = ord(string[index]) in LEADS and ord(string[index + 1]) in TRAILS  # 5
    return index + (2 if is_pair else 1)  # 6
