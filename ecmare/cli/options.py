"""The options that subcommands share."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Collection, Sequence
from typing import Any, NoReturn

from ecmare.api.arguments import SEMANTICS, checked_arguments
from ecmare.api.parsed import Parsed
from ecmare.cli.messages import COMMANDS, CommandError
from ecmare.cli.patterns import hint_at_literal, pattern_and_flags, read_and_warn
from ecmare.support.limits import Deadline
from ecmare.syntax.dialects import SYNTAXES, dialect_of

#: No run reaches this count, and a multiple of it still fits a machine's word.
_COUNTLESS = sys.maxsize >> 8


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return min(int(text), _COUNTLESS)


class BareParser(argparse.ArgumentParser):
    """A subcommand's parser, with its operands and no options yet."""

    def __init__(self, name: str, operands: str, epilog: str | None = None) -> None:
        summary = COMMANDS[name]
        usage = f"ecmare {name} [options] {operands}"
        super().__init__(f"ecmare {name}", usage, f"{summary[0].upper()}{summary[1:]}.", epilog)
        self.add_argument("operands", nargs="*", help=argparse.SUPPRESS)

    def add_switch(self, *names: str, help: str) -> None:
        self.add_argument(*names, action="store_true", help=help)

    def add_file(self, *names: str, help: str) -> None:
        self.add_argument(*names, metavar="FILE", help=help)

    def add_choice(self, *names: str, default: str, **keywords: Any) -> None:
        self.add_argument(*names, default=default, help=f"default: {default}", **keywords)

    def add_count(
        self, *names: str, default: int | None, help: str = "default: %(default)s"
    ) -> None:
        self.add_argument(*names, type=_positive, default=default, metavar="N", help=help)

    def read(self, argv: list[str]) -> argparse.Namespace:
        """Parse a command line. Options and operands may mix, and after `--` all are operands."""
        end = argv.index("--") if "--" in argv else len(argv)
        args = self.parse_intermixed_args(argv[:end])
        args.operands += argv[end + 1 :]
        return args

    def error(self, message: str) -> NoReturn:
        hint = "; put -- before an operand that starts with -" if "unrecognized" in message else ""
        raise CommandError(f"{message}{hint}\n{self.format_usage().strip()}")

    def operands(self, args: argparse.Namespace, names: Sequence[str]) -> list[str]:
        """Return the operands, or fail unless there is exactly one for each of `names`."""
        given: list[str] = args.operands
        if len(given) < len(names):
            self.error(f"missing {' and '.join(names[len(given) :])}")
        if len(given) > len(names):
            self.error(f"unexpected operand {given[len(names)]!r}")
        return given


class Parser(BareParser):
    """A parser that starts with the options for reading a pattern."""

    def __init__(
        self,
        name: str,
        operands: str,
        epilog: str | None = None,
        syntaxes: Collection[str] = SYNTAXES,
        also: Sequence[str] = (),
        analyses: bool = False,
    ) -> None:
        """`also` holds other names for `--syntax`. A command that `analyses` means `re` by Python."""
        self._analyses = analyses
        super().__init__(name, operands, epilog)
        self.set_defaults(semantics="ecma", engine="auto", parser="native")
        self.add_argument("--flags", default="", help="JavaScript's letters, such as iu")
        self.add_switch("-i", "--ignore-case", help="the same as --flags i")
        self.add_switch("--literal", help="patterns are written like /a+/i")
        self.add_choice(*also, "--syntax", dest="syntax", choices=syntaxes, default="ecma")
        bounded = "for each search or analysis"
        self.add_argument("--timeout", type=float, metavar="SECONDS", help=bounded)
        self.add_switch("--json", help="write the result as JSON")

    def add_semantics(self) -> None:
        advice = "the default is ecma, or posix with --syntax boolean"
        advice += ", or python with --syntax python" * self._analyses
        self.add_argument(
            "--semantics", choices=SEMANTICS, metavar="{ecma,posix,python}", help=advice
        )
        self.set_defaults(semantics=None)

    def add_encoding(self) -> None:
        advice = "of files that are not UTF-8 or UTF-16, such as cp1252"
        self.add_argument("--encoding", help=advice)

    def add_audit(self, check: str) -> None:
        self.add_file("--patterns", help="take a file with one pattern a line")
        self.add_switch("--check", help=check)
        self.add_encoding()

    def add_by(self) -> None:
        what = (
            "whether a search succeeds, the span of its match (the default), or that and its groups"
        )
        self.add_argument("--by", choices=("test", "search", "groups"), help=f"compare {what}")
        self.add_switch("--groups", help="the same as --by groups")

    def add_raw(self) -> None:
        advice = "keep the text's byte-order mark and line endings, and do not detect UTF-16"
        self.add_argument("-U", "--binary", dest="raw", action="store_true", help=advice)

    def read(self, argv: list[str]) -> argparse.Namespace:
        args = super().read(argv)
        args.flags += "i" * (args.ignore_case and "i" not in args.flags)
        dialect = dialect_of(args.syntax)
        usual = dialect.analysed_as if self._analyses else dialect.semantics[0]
        args.semantics = args.semantics or usual.value
        return args


def parsed_from(args: argparse.Namespace, written: str, where: str = "") -> Parsed:
    """Read a pattern as the user wrote it, under the options given, and warn if it may surprise."""
    pattern, flags = pattern_and_flags(written, args.flags, args.literal)
    arguments = checked_arguments(
        pattern, flags, args.semantics, args.syntax, args.engine, args.parser, args.timeout
    )
    if not args.literal:
        hint_at_literal(written, where, needs_flags=False)
    with Deadline(arguments.timeout):
        return read_and_warn(arguments, where)
