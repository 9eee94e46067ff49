"""Advice for patterns that were written for Python, PCRE or POSIX, or for other flags."""

from __future__ import annotations

from collections.abc import Iterator

from ecmare.support.display import visible
from ecmare.support.errors import Error, PatternError
from ecmare.support.limits import timed
from ecmare.syntax import tree
from ecmare.syntax.ecma.escapes import LETTERS
from ecmare.syntax.ecma.parser import EcmaParser
from ecmare.unicode import utf16

_OR_PYTHON = ', or choose syntax="python"'
_GROUPS = {
    "(?P<": "(?P<name>...) is Python's spelling; JavaScript's is (?<name>...)",
    "(?P=": r"(?P=name) is Python's spelling; JavaScript's is \k<name>" + _OR_PYTHON,
    "(?'": "(?'name'...) is PCRE's spelling; JavaScript's is (?<name>...)",
    "(?#": "JavaScript has no (?#...) comments; remove it",
    "(?>": 'JavaScript has no atomic groups; write (?:...), or choose syntax="python"',
    "(?(": "JavaScript has no conditionals; write the two cases as alternatives",
    "(?|": "JavaScript has no branch reset; give the groups one name, as in (?<n>a)|(?<n>b)",
}
_ESCAPES = {
    "A": r"\A is not an anchor in JavaScript; write ^ (without the m flag)",
    "Z": r"\Z is not an anchor in JavaScript; write $ (without the m flag)",
    "z": r"\z is not an anchor in JavaScript; write $ (without the m flag)",
    "G": r"\G is not an anchor in JavaScript; use the y flag",
    "K": r"JavaScript has no \K; put what comes before it in a lookbehind, (?<=...)",
    "Q": r"JavaScript has no \Q...\E; quote the text with ecmare.escape",
    "R": r"JavaScript has no \R; write (?:\r\n|[\n\r\u2028\u2029])",
    "h": r"JavaScript has no \h; write [ \t]",
    "a": r"JavaScript has no \a; write \x07",
    "e": r"JavaScript has no \e; write \x1b",
    "U": r"\UXXXXXXXX is Python's spelling; JavaScript's is \u{XXXXX}, with the u flag",
}
_POSSESSIVE = (
    "JavaScript has no possessive quantifiers; drop the +, or write a*(?!a) for a*+, "
    'or choose syntax="python"'
)
_NO_MINIMUM = "{,n} is not a quantifier in JavaScript; write {0,n}"
_NAMED_CLASS = (
    r"[[:alpha:]] and its like are POSIX; write [A-Za-z] or \p{Alphabetic}, "
    'or choose syntax="ere"'
)
_BASIC = (
    'For the operator, drop the backslash or choose syntax="bre"; for the character, put it in [ ]'
)
#: Patterns longer than this are not parsed again just to find advice.
_RETRY_LENGTH = 10_000


def hint_for(error: PatternError, flags: str, grammar: type[EcmaParser]) -> str:
    """Return what to write instead, for an error that `grammar` raised under `flags`."""
    dialect = _dialect_hint(error)
    if dialect:
        return dialect
    return "; ".join(filter(None, (error.hint, _flags_hint(error.pattern, flags, grammar))))


def _dialect_hint(error: PatternError) -> str:
    before, rest = error.pattern[: error.pos], error.pattern[error.pos :]
    if error.msg == "invalid group":
        letters = rest[2:].partition(")")[0]
        if ")" in rest and letters and LETTERS.issuperset(letters.replace("-", "")):
            return f"JavaScript has no inline flags such as (?i); pass flags, write (?i:...){_OR_PYTHON}"
        return next((hint for opening, hint in _GROUPS.items() if rest.startswith(opening)), "")
    if error.msg == "invalid escape":
        return _ESCAPES.get(rest[1]) or _needless_backslash(rest[1])
    follows_quantifier = before.endswith(("*", "+", "?", "}"))
    if error.msg == "nothing to repeat" and rest[0] == "+" and follows_quantifier:
        return _POSSESSIVE
    if rest.startswith("{,"):
        return _NO_MINIMUM
    if error.msg == "lone ]" and ":]" in before and "[:" in before:
        return _NAMED_CLASS
    return ""


def _needless_backslash(character: str) -> str:
    if character.isalnum():
        return ""
    shown = visible(character)
    return f"the u and v flags forbid \\{shown} here; write {shown} without the backslash"


def _flags_hint(pattern: str, flags: str, grammar: type[EcmaParser]) -> str:
    if len(pattern) > _RETRY_LENGTH:
        return ""
    current = "".join(letter for letter in flags if letter in "uv")
    for other in ("u", "v", ""):
        try:
            grammar(pattern, other).parse()
        except Error:
            continue
        if not other:
            return f"the pattern is valid without the {current} flag"
        return f"the pattern is valid with the {other} flag" + (
            current and f" in place of {current}"
        )
    return ""


def surprises(node: tree.Node, parsed: tree.Tree) -> Iterator[str]:
    """Yield a warning if a valid form would be read differently by another dialect."""
    source = parsed.source
    if isinstance(node, tree.CharacterClass | tree.Quantified) and not parsed.unicode:
        yield from _halves(node, source)
    if isinstance(node, tree.Character) and (basic := _basic_operator(node, source)):
        literal = basic.replace("\\", "")
        yield f"{basic} matches the text {literal} here. {_BASIC}"
    if isinstance(node, tree.Character) and source[node.start : node.end] == r"\<":
        yield r'\< matches the character < here. For the edge of a word, write \b or choose syntax="ere"'
    yield from foreign_forms(node, source)


def _halves(node: tree.CharacterClass | tree.Quantified, source: str) -> Iterator[str]:
    """Warn of an emoji or the like in a class or a repeat: without `u`, it is two characters."""
    if isinstance(node, tree.CharacterClass):
        units, fault = source[node.start : node.end], "a class takes each half of {} alone"
    elif isinstance(node.atom, tree.Character):
        units = source[max(node.atom.end - 2, 0) : node.atom.end]
        fault = "a repeat takes only the second half of {}"
    else:
        return
    if astral := next((each for each in utf16.joined(units) if each > "\uffff"), None):
        yield f"{fault.format(visible(astral))} here; it needs the u flag"


def _basic_operator(node: tree.Character, source: str) -> str:
    """Return what grep and sed would take for an operator, where it is likely to be meant as one."""
    text, following = source[node.start : node.end], source[node.end : node.end + 40]
    before = source[max(node.start - 1, 0) : node.start]
    counts, closed, _ = following.partition("\\}")
    if text == "\\{" and closed and counts.replace(",", "", 1).isdigit():
        return text + counts + closed
    is_bar = text == "\\|" and before not in "(:|^" and following[:1] not in ")|*+?{"
    return text if is_bar or (text in ("\\+", "\\?") and before == "]") else ""


def foreign_forms(node: tree.Node, source: str) -> Iterator[str]:
    """Warn of what has a meaning in another dialect, and no use in JavaScript's."""
    text, following = source[node.start : node.end], source[node.end : node.end + 40]
    if isinstance(node, tree.CharacterClass):
        if "[:" in text[1:] and ":]" in text:
            yield f"a [:name:] in a class is just those characters here. {_NAMED_CLASS}"
        for item in timed(node.items):
            if isinstance(item, tree.Character):
                yield from foreign_forms(item, source)
    elif isinstance(node, tree.Character) and text == "\\" + chr(node.value):
        letter = text[1]
        if letter in _ESCAPES:
            yield f"{text} matches the letter {letter} here. {_ESCAPES[letter]}"
        elif letter in "pPu" and following.startswith("{"):
            yield f"{text}{{...}} matches the text {letter}{{...}} here; it needs the u flag"
    elif isinstance(node, tree.Character) and text == "{":
        count, closed, _ = following.partition("}")
        if closed and count.startswith(",") and count[1:].isdigit():
            yield f"{{{visible(count)}}} matches those very characters here. {_NO_MINIMUM}"
