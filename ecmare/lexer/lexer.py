"""`Lexer`. Each token is the longest that lets the rest of the text lex, and the first rule wins a tie.

That is the POSIX value of `(r1|...|rn)*`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, Self

from ecmare.api.arguments import Arguments, SyntaxName, checked_arguments, checked_text
from ecmare.api.compiling import Flags
from ecmare.api.engines import build_from_core
from ecmare.api.objects import Pattern
from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.core.form import Core, Expr
from ecmare.core.traversal import without_groups
from ecmare.lexer.checks import TokenRule, lazy_rules, useless_rules
from ecmare.support import limits
from ecmare.support.caching import cached_property
from ecmare.support.errors import DialectWarning, LexError, LimitError, PatternError, warn
from ecmare.support.interface import POSIX
from ecmare.syntax.tree import Groups
from ecmare.unicode import utf16
from ecmare.unicode.charset import NONE

#: The `Budget` for checking all the rules: a second or two.
_CHECKING = 60_000


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


Token.__module__ = "ecmare"


class Lexer:
    """Splits texts into tokens, given a kind and a pattern for each rule. No token is empty."""

    __module__ = "ecmare"

    def __init__(
        self,
        rules: Iterable[tuple[str, str]],
        flags: Flags = "",
        *,
        syntax: SyntaxName = "ecma",
        timeout: float | None = None,
    ) -> None:
        arguments = checked_arguments("", flags, "posix", syntax, timeout=timeout)
        checked = [_checked_rule(rule) for rule in rules]
        self._load(arguments, len(checked), (_parsed(arguments, *rule) for rule in checked))

    @classmethod
    def _of(cls, rules: Sequence[tuple[str, Parsed]]) -> Self:
        """Build from one or more rules that are already parsed, all with the same flags."""
        lexer = cls.__new__(cls)
        arguments = rules[0][1].arguments._replace(pattern="", semantics=POSIX)
        lexer._load(arguments, len(rules), rules)
        return lexer

    def _load(self, arguments: Arguments, count: int, rules: Iterable[tuple[str, Parsed]]) -> None:
        if count > limits.GROUPS:
            raise limits.exceeded("rules in a lexer", limits.GROUPS)
        self._arguments = arguments._replace(flags=arguments.flags.replace("y", "") + "y")
        self._rules: list[tuple[str, str]] = []
        self._cores: list[Core] = []
        to_check: list[TokenRule] = []
        with limits.Deadline(arguments.timeout):
            for kind, parsed in rules:
                core = parsed.core(POSIX).needing_automaton(f"in the rule for {kind}")
                self._rules.append((kind, parsed.arguments.pattern))
                self._cores.append(core.with_root(without_groups(core.root)))
                to_check.append(TokenRule(kind, parsed, self._cores[-1].root))
            problems = self._problems(to_check)
        for problem in problems:
            warn(DialectWarning(problem))

    def _problems(self, rules: Sequence[TokenRule]) -> list[str]:
        """Return warnings about the rules. They are only advice, so a limit ends the checks quietly."""
        problems, seconds = list[str](), limits.seconds_left()
        half = seconds and seconds / 2
        with suppress(LimitError), limits.Deadline(half), limits.Budget(_CHECKING):
            problems += lazy_rules(rules)
            problems += useless_rules(rules, self._longest)
        return problems

    def _compile(self, root: Expr) -> Pattern:
        count, unicode = len(self._cores), any(each.unicode for each in self._cores)
        sees_surrogates = any(each.sees_surrogates for each in self._cores)
        pattern = Core(root, count, True, unicode, sees_surrogates)
        return build_from_core(self._arguments, Groups(tuple(range(1, count + 1)), {}), pattern)

    @cached_property
    def _token(self) -> Expr:
        rules = [form.Capture(number, each.root) for number, each in enumerate(self._cores, 1)]
        return form.alt(rules or [form.Chars(NONE)])

    @cached_property
    def _tokens(self) -> Expr:
        return form.repeat(without_groups(self._token), 0, None)

    @cached_property
    def _longest(self) -> Pattern:
        return self._compile(self._token)

    @cached_property
    def _longest_viable(self) -> Pattern:
        rest_lexes = form.look(form.Seq([self._tokens, form.TEXT_END]), ahead=True, negated=False)
        return self._compile(form.Seq([self._token, rest_lexes]))

    def tokenize(self, text: str) -> list[Token]:
        """Return the tokens that spell `text`, or raise `LexError`."""
        checked_text("the text", text)
        with limits.Deadline(self._arguments.timeout):
            # Try plain longest matches first. If they reach the end, each did let the rest lex.
            tokens = self._longest._tokens(text, self._kinds, Token)
            if tokens is None:
                limits.check_deadline()
                prefix = self._compile(self._tokens).match(text)
                assert prefix is not None
                # If the prefix ends inside a character, that character is where the text fails.
                reach = utf16.View(text, False).to_text(prefix.span_utf16()[1])
                if reach < len(text):
                    raise LexError(text, reach)
                limits.check_deadline()
                tokens = self._longest_viable._tokens(text, self._kinds, Token)
        assert tokens is not None
        return tokens

    @cached_property
    def _kinds(self) -> tuple[str, ...]:
        return tuple(kind for kind, _ in self._rules)

    def __reduce__(self) -> tuple[Any, ...]:
        _, flags, _, syntax, _, _, timeout, _ = self._arguments
        return partial(type(self), syntax=syntax, timeout=timeout), (self._rules, flags)


def _parsed(arguments: Arguments, kind: str, pattern: str) -> tuple[str, Parsed]:
    try:
        return kind, Parsed.read(arguments._replace(pattern=pattern))
    except PatternError as error:
        error.msg += f" in the rule for {kind}"
        raise


def _checked_rule(rule: object) -> tuple[str, str]:
    if not isinstance(rule, tuple | list) or len(rule) != 2:
        raise TypeError(f"a rule must be a (kind, pattern) pair, not {rule!r}")
    return rule[0], checked_text("a rule's pattern", rule[1])
