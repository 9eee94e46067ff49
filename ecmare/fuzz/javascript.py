"""A difference in JavaScript: a line that shows it, and a test in Test262's form."""

from __future__ import annotations

import json

from ecmare.fuzz.differences import Difference
from ecmare.fuzz.features import traits
from ecmare.fuzz.oracle import in_texts
from ecmare.fuzz.protocol import Reply

#: Test262's names for the features that it lets an engine skip.
_FEATURES = {
    "d": "regexp-match-indices",
    "s": "regexp-dotall",
    "v": "regexp-v-flag",
    "lookbehind": "regexp-lookbehind",
    "named-groups": "regexp-named-groups",
    "duplicate-names": "regexp-duplicate-named-groups",
    "modifiers": "regexp-modifiers",
    "properties": "regexp-unicode-property-escapes",
}


def needs_spans(difference: Difference) -> bool:
    """Tell whether the two results look the same without the flag `d`."""
    case = difference.case
    return in_texts(case, difference.expected) == in_texts(case, difference.got)


def _flags(difference: Difference) -> str:
    return "".join(sorted({*difference.case.flags, *"d" * needs_spans(difference)}))


def _construction(difference: Difference) -> str:
    arguments = [difference.case.pattern, *filter(None, [_flags(difference)])]
    return f"new RegExp({', '.join(map(json.dumps, arguments))})"


def _execution(difference: Difference) -> str:
    return f"{_construction(difference)}.exec({json.dumps(difference.case.text)})"


def reproduction(difference: Difference) -> str:
    if difference.kind in ("accepts", "refuses"):
        return _construction(difference)
    return _execution(difference) + ".indices" * needs_spans(difference)


def in_words(difference: Difference, reply: Reply) -> str:
    """Describe what the line of `reproduction` gives."""
    if sentence := reply.get("crash") or reply.get("hang"):
        return str(sentence)
    if "error" in reply:
        return f"an error: {reply['error']}"
    if difference.kind in ("accepts", "refuses"):
        return "no error"
    if needs_spans(difference):
        return _array(reply["spans"])
    match = in_texts(difference.case, reply)
    return f"{_array(match['texts'])} at index {match['index']}" if "index" in match else "null"


def _array(items: list[object]) -> str:
    return f"[{', '.join('undefined' if each is None else json.dumps(each) for each in items)}]"


def as_test262(difference: Difference) -> str:
    case, right = difference.case, difference.expected
    checks = [f"var result = {_execution(difference)};", ""]
    if "error" in right:
        claim = "A pattern is refused"
        checks = [
            "assert.throws(SyntaxError, function() {",
            f"  {_construction(difference)};",
            "});",
        ]
    elif not right["spans"]:
        claim = "A valid pattern finds no match"
        checks += ["assert.sameValue(result, null);"]
    else:
        claim, match = "A valid pattern finds the standard's match", in_texts(case, right)
        checks += ["assert.notSameValue(result, null);"]
        checks += [f"assert.sameValue(result.index, {match['index']});"]
        checks += [f"assert.compareArray(result, {_array(match['texts'])});"]
        spans = right["spans"] if needs_spans(difference) else ()
        checks += [
            f"assert.compareArray(result.indices[{n}], {s});" for n, s in enumerate(spans) if s
        ]
    used = traits(case._replace(flags=_flags(difference)))
    features = [name for trait, name in _FEATURES.items() if trait in used]
    header = [f"esid: {'sec-regexpinitialize' if 'error' in right else 'sec-regexpbuiltinexec'}"]
    header += [f"description: {claim}{', by the grammar of Annex B' * ('annex-b' in used)}"]
    header += [f"features: [{', '.join(features)}]"] * bool(features)
    header += ["includes: [compareArray.js]"] * bool(right.get("spans"))
    return "\n".join(["/*---", *header, "---*/", "", *checks, ""])
