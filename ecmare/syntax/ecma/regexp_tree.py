"""Parsing with the npm package regexp-tree, and converting its tree to ours.

regexp-tree lacks parts of the language and misreads others. Its known misreadings are repaired
here. The result is then held against the native parser's, and refused if they still differ, so
that the choice of parser can never change a match.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ecmare.support.errors import Error, UnsupportedError
from ecmare.syntax import tree
from ecmare.syntax.base_parser import SIMPLE_QUANTIFIERS, Counts
from ecmare.syntax.ecma.escapes import CONTROL_ESCAPES, LETTERS
from ecmare.syntax.ecma.regexp_tree_server import server
from ecmare.syntax.notation import as_data
from ecmare.unicode import utf16

Json = dict[str, Any]


def parse_with_regexp_tree(native: tree.Tree) -> tree.Tree:
    """Parse again what the native parser has found valid."""
    converter = _Converter(native)
    try:
        answer = server.ask(converter.literal)
        if "error" in answer:
            raise _refusal(f"cannot parse this pattern ({answer['error']})")
        root = converter.disjunction(answer["tree"], 0, len(native.source))
        agrees = as_data(root, spans=False) == as_data(native.root, spans=False)
    except RecursionError:
        raise _refusal("cannot return a tree this deep") from None
    except (KeyError, TypeError, ValueError) as error:
        if isinstance(error, Error):
            raise
        agrees = False
    if not agrees:
        raise _refusal("misreads this pattern")
    return tree.Tree(native.source, native.flags, root, native.groups)


def _refusal(problem: str) -> UnsupportedError:
    return UnsupportedError(f'regexp-tree {problem}; parser="native" reads it')


def _with_stand_ins(source: str) -> str:
    """Put a letter in place of each plain character that regexp-tree would trip on.

    A literal cannot hold a bare slash or line break, and regexp-tree misreads the backslash of a
    `\\c` with no control letter. Plain characters are read back from the source, so none is lost.
    """
    characters, quoted = [], False
    for pos, character in enumerate(source):
        quoted = character == "\\" and not quoted
        is_bare = quoted and source[pos + 1] == "c" and source[pos + 2 : pos + 3] not in LETTERS
        characters.append("\xe9" if is_bare or character in "/\n\r\u2028\u2029" else character)
    return "".join(characters)


class _Converter:
    def __init__(self, native: tree.Tree) -> None:
        self._source, self._groups = native.source, native.groups
        self.literal = f"/{_with_stand_ins(native.source) or '(?:)'}/{'u' * native.unicode}"
        self._units = utf16.View(native.source, False)

    def _span(self, node: Json) -> tuple[int, int]:
        start, end = (offset - 1 for offset in node["loc"])
        return self._units.to_text(start), self._units.to_text(
            end
        ) + self._units.is_inside_character(end)

    def disjunction(self, node: Json | None, start: int, end: int) -> tree.Disjunction:
        branches: list[Any] = node["branches"] if node and node["type"] == "Disjunction" else [node]
        alternatives, pos = [], start
        for branch in branches if self._source else [{}]:
            is_list = branch and branch["type"] == "Alternative"
            nodes = branch["expressions"] if is_list else [branch]
            terms = tuple(self._terms(self._whole_characters(nodes)))
            alternatives.append(tree.Alternative(pos, terms[-1].end if terms else pos, terms))
            pos = alternatives[-1].end + 1
        return tree.Disjunction(start, end, tuple(alternatives))

    def _whole_characters(self, nodes: list[Any]) -> list[Json]:
        """Even under `u`, an astral character comes as two. Drop the first: the second spans both."""
        return [n for n in nodes if n and not self._units.is_inside_character(n["loc"][1] - 1)]

    def _terms(self, nodes: list[Json]) -> Iterator[tree.Term]:
        """A reference to a group further on comes as plain characters, and is put together again."""
        terms = map(self._term, nodes)
        for term in terms:
            if self._groups.names and self._source[term.start : term.end] == r"\k":
                end = self._source.index(">", term.end) + 1
                name = self._source[term.end + 1 : end - 1]
                reference = tree.Backreference(
                    term.start, end, utf16.joined(name), self._source[term.start : end]
                )
                next((each for each in terms if each.end >= end), None)
                yield reference
            else:
                yield term

    def _term(self, node: Json) -> tree.Term:
        start, end = self._span(node)
        text = self._source[start:end]
        match node["type"], node.get("kind"):
            case "Repetition", _:
                inner, quantifier = node["expression"], node["quantifier"]
                (atom,) = self._terms(inner if isinstance(inner, list) else [inner])
                counts = _counts(quantifier, self._source[atom.end : end])
                return tree.Quantified(atom.start, end, atom, *counts, quantifier["greedy"])
            case "Group", _:
                name = node.get("name")
                unnamed = "(" if node["capturing"] else "(?:"
                opening = self._source.index(">", start) + 1 if name else start + len(unnamed)
                body = self.disjunction(node["expression"], opening, end - 1)
                if node["capturing"]:
                    written = self._source[start + len("(?<") : opening - 1]
                    return tree.Group(start, end, body, name and utf16.joined(name), written)
                return tree.NonCapturingGroup(start, end, body)
            case "Assertion", "Lookahead" | "Lookbehind" as kind:
                ahead = kind == "Lookahead"
                body = self.disjunction(node["assertion"], start + 4 - ahead, end - 1)
                return tree.Lookaround(start, end, body, ahead, node.get("negative", False))
            case "Assertion", _:
                return tree.Anchor(start, end, node["kind"][-1])
            case "Backreference", _:
                return tree.Backreference(start, end, node["reference"], text)
            case "Char", "decimal" if 0 < int(node["value"][1:]) <= self._groups.count:
                return tree.Backreference(start, end, int(node["value"][1:]), text)
            case "CharacterClass", _:
                items = tuple(map(self._class_item, self._whole_characters(node["expressions"])))
                return tree.CharacterClass(start, end, items, node.get("negative", False), "", text)
            case "Char", "meta" if node["value"] == ".":
                return tree.Dot(start, end)
        return self._class_atom(node)

    def _class_item(self, node: Json) -> tree.ClassItem:
        if node["type"] != "ClassRange":
            return self._class_atom(node)
        return tree.ClassRange(
            *self._span(node), self._class_atom(node["from"]), self._class_atom(node["to"])
        )

    def _class_atom(self, node: Json) -> tree.ClassAtom:
        start, end = self._span(node)
        text = self._source[start:end]
        if node["type"] == "UnicodeProperty":
            name = node["name"] if "=" in text else None
            return tree.PropertyEscape(start, end, name, node["value"], node["negative"])
        if len(text) == 1:
            return tree.Character(start, end, ord(text))
        if text == r"\b":
            return tree.Character(start, end, 8, "backspace", text)
        if node["kind"] == "meta" and text[1] in "dDsSwW":
            return tree.ClassEscape(start, end, text[1])
        return tree.Character(start, end, _escape_value(node, text), "escape", text)


def _escape_value(node: Json, text: str) -> int:
    match node["kind"]:
        case "control":
            return ord(text[2]) % 32
        case "decimal" | "oct":
            return int(text[1:], 8)  # regexp-tree reads an octal escape such as \12 as decimal.
        case "hex" | "unicode":
            return int(node["codePoint"])
    return CONTROL_ESCAPES.get(text[1], ord(text[1]))


def _counts(quantifier: Json, text: str) -> Counts:
    if quantifier["kind"] != "Range":
        return SIMPLE_QUANTIFIERS[quantifier["kind"]]
    form = "{n,}" if ",}" in text else "{n,m}" if "," in text else "{n}"
    return form, quantifier["from"], quantifier.get("to")
