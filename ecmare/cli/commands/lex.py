"""`ecmare lex`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import suppress

from ecmare.api.parsed import Parsed
from ecmare.cli.files import name_of, read_lines, read_text
from ecmare.cli.messages import CommandError, complain
from ecmare.cli.options import Parser, parsed_from
from ecmare.cli.output.terminal import say, write_json
from ecmare.lexer.lexer import Lexer, Token
from ecmare.support.display import quoted, visible
from ecmare.support.errors import Error, LexError

_EPILOG = (
    "Each line of RULES is a kind, white space and a pattern; a line that starts with # is a comment. "
    "Without FILE, the text is standard input. The exit code is 1 if it does not lex."
)


def main(argv: list[str]) -> int:
    parser = Parser("lex", "RULES [FILE]", _EPILOG)
    parser.add_encoding()
    parser.add_raw()
    args = parser.read(argv)
    args.operands += ["-"] * (len(args.operands) == 1)
    rules_path, path = parser.operands(args, ["RULES", "FILE"])
    rules = _read_rules(args, rules_path)
    lexer = Lexer._of(rules)
    whole = read_text(path, args.encoding, raw=args.raw)
    try:
        tokens = lexer.tokenize(whole) if args.raw else _tokens_of_lines(lexer, whole)
    except LexError as error:
        complain(f"{name_of(path)}: {error}")
        return 1
    located = zip(tokens, _lines_and_columns(tokens), strict=True)
    if args.json:
        rows = [token._asdict() | {"line": line, "column": col} for token, (line, col) in located]
        write_json({"tokens": rows})
    else:
        room = max(len(visible(kind)) for kind, _ in rules)
        for (kind, text, start, end), (line, column) in located:
            where = f"at {start}-{end}, line {line}, column {column}"
            say(f"{visible(kind):{room}}  {quoted(text)} {where}")
    return 0


def _lines_and_columns(tokens: list[Token]) -> Iterator[tuple[int, int]]:
    """Yield the line and column at which each token starts. Both count from 1, as in a `LexError`."""
    line, line_start = 1, 0
    for token in tokens:
        yield line, token.start - line_start + 1
        if breaks := token.text.count("\n"):
            line, line_start = line + breaks, token.start + token.text.rindex("\n") + 1


def _tokens_of_lines(lexer: Lexer, text: str) -> list[Token]:
    """Lex a text whose final line feed `read_text` removed. Put that back if the rules need it."""
    try:
        ended = lexer.tokenize(f"{text}\n") if text else []
    except LexError as error:
        try:
            return lexer.tokenize(text)
        except LexError as other:
            raise (error if error.pos > other.pos else other) from None
    with suppress(LexError):
        bare = lexer.tokenize(text)
        if not _reads_better(ended, bare):
            return bare
    return ended


def _reads_better(ended: list[Token], bare: list[Token]) -> bool:
    """Tell whether the tokens with the final line feed, `ended`, are better than those without.

    They are if the first token to differ is longer, unless the last has merely taken the line feed.
    """
    for token, rival in zip(ended, bare, strict=False):
        if token.end != rival.end:
            is_last = rival is bare[-1]
            return token.end > rival.end and not (is_last and token.kind == rival.kind)
    return False


def _read_rules(args: argparse.Namespace, path: str) -> list[tuple[str, Parsed]]:
    rules: list[tuple[str, Parsed]] = []
    for number, line in read_lines(path, args.encoding):
        kind, *rest = line.split(None, 1) or ["#"]
        where = f"{name_of(path)}:{number}: "
        if kind.startswith("#"):
            continue
        if not rest:
            shape = "a kind, white space and a pattern, such as: number [0-9]+"
            raise CommandError(f"{where}a rule is {shape}")
        try:
            rules.append((kind, parsed_from(args, rest[0].rstrip(" \t"), where)))
        except Error as error:
            raise CommandError(f"{where}{error}") from error
        if rules[-1][1].arguments.flags != rules[0][1].arguments.flags:
            advice = "for one rule, write (?i:...)"
            raise CommandError(f"{where}all rules must have the same flags; {advice}")
    if not rules:
        raise CommandError(f"{name_of(path)}: there are no rules")
    return rules
