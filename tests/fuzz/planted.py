"""An adapter with a planted fault: `python planted.py FAULT`. Each fault changes the case or the reply."""

import json
import os
import re
import sys
import time

from ecmare.fuzz.features import tokens
from ecmare.fuzz.oracle import expected
from ecmare.fuzz.protocol import Case
from ecmare.unicode import utf16


def reading(old, new, unless=""):
    """Read one token as another, where the pattern is valid both ways and lacks the flags `unless`."""

    def answer(case):
        right = expected(case)
        if "error" in right or set(unless) & set(case.flags):
            return right
        parts, depth = [], 0
        for part in tokens(case.pattern):
            depth += (part[0] == "[") - (part == "]" and depth > 0)
            parts.append(new if part == old and bool(depth) == (old == r"\q{") else part)
        wrong = expected(case._replace(pattern="".join(parts)))
        return right if "error" in wrong else wrong

    return answer


def seeing(old, new):
    return lambda case: expected(case._replace(text=case.text.replace(old, new)))


def in_code_points(case):
    reply, units = expected(case), utf16.split(case.text)
    spans = reply.get("spans") or ()
    moved = [span and [len(utf16.joined(units[:end])) for end in span] for span in spans]
    return {"spans": moved} if spans else reply


def as_in_re(case):
    """Run a pattern of groups and repeats by `re`'s rules, which never clear a group."""
    if case.flags or set(case.pattern) - set("abc()|*+?:") or "error" in expected(case):
        return expected(case)
    try:
        match = re.search(case.pattern, case.text) if case.text.isascii() else None
    except re.error:
        return expected(case)
    spans = match and [list(span) if span[0] >= 0 else None for span in match.regs]
    return {"spans": spans} if match else expected(case)


def forwards(case):
    """Match a lookbehind's body from left to right, as a lazy repeat nearly does."""
    return reading("+", "+?")(case) if "(?<=" in case.pattern else expected(case)


def lenient(case):
    reply = expected(case)
    return {"spans": None} if "out of order" in reply.get("error", "") else reply


WRONG = {
    "dot takes U+2028": reading(".", r"[^\n\r\u2029]", unless="s"),
    "dollar before a last line feed": reading("$", r"(?=\n?$)", unless="m"),
    "space lacks U+FEFF": reading(r"\s", r"(?:(?!\ufeff)\s)"),
    "digits beyond ASCII": reading(r"\d", "[0-9٣]"),
    "a maximum one too high": reading("{2,3}", "{2,4}"),
    "a tenth group is the first": reading(r"\10", r"(?:\1)0"),
    "an empty string is dropped": reading(r"\q{", r"\q{zz"),
    "a reference ignores i": reading(r"\1", r"(?-i:\1)"),
    "no Kelvin sign": seeing("\u212a", "\u212c"),
    "U+0085 ends a line": seeing("\x85", "\u2028"),
    "no flag y": lambda case: expected(case._replace(flags=case.flags.replace("y", ""))),
    "offsets in code points": in_code_points,
    "groups are not cleared": as_in_re,
    "lookbehinds run forwards": forwards,
    "ranges in any order": lenient,
}


def has(case, *wanted):
    return set(wanted) <= set(tokens(case.pattern))


def hog():
    kept = []
    while len(kept) < 200:
        kept.append(b"x" * 5_000_000)
    time.sleep(60)


def main(fault, *arguments):
    for number, line in enumerate(sys.stdin):
        case = Case(**json.loads(line))
        is_hit = has(case, "(?<!", "+")
        if fault == "crash" and is_hit:
            print("OSError: out of \x1b[31mluck\n  at work\nVersion 1", file=sys.stderr)
            os._exit(7)
        if fault == "hang" and is_hit:
            time.sleep(600)
        if fault == "memory" and is_hit:
            hog()
        if fault == "weary" and number == 100:
            os._exit(1)
        if fault == "says" and number == 20:
            print(arguments[0], flush=True)
        elif fault == "lacks" and (has(case, "(?<=") or has(case, "(?<!") or "d" in case.flags):
            print('{"error": "no"}', flush=True)
        else:
            print(json.dumps(WRONG.get(fault, expected)(case)), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
