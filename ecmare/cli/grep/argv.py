"""Splitting a command line by GNU's rules: `-inA2`, `-e -x`, `-3`, and options after operands."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping

from ecmare.cli.messages import CommandError

#: An option's long name, and its value or else "".
Option = tuple[str, str]


def split_argv(argv: list[str], table: Mapping[str, str]) -> tuple[list[Option], list[str]]:
    """Return the options and the operands. A run of digits is the option `context`.

    `table` gives each long name's letter, if it has one. The name ends in `=` if it takes a value,
    and in `?` if it may.
    """
    kinds = {name.rstrip("=?"): name[-1] for name in table}
    names = {letter: name.rstrip("=?") for name, letter in table.items() if letter}
    options: list[Option] = []
    operands: list[str] = []
    words = iter(argv)
    for word in words:
        if word == "--":
            break
        if word.startswith("--"):
            options.append(_long(word[2:], words, kinds))
        elif word.startswith("-") and word != "-":
            options += _short(word[1:], words, names, kinds)
        else:
            operands.append(word)
            if os.environ.get("POSIXLY_CORRECT"):
                break
    return options, [*operands, *words]


def _long(word: str, words: Iterator[str], kinds: Mapping[str, str]) -> Option:
    given, has_value, value = word.partition("=")
    name, *others = sorted(name for name in kinds if name.startswith(given)) or [""]
    if not name:
        raise _refusal(f"option --{given} not recognized")
    if not all(other.startswith(name) for other in others):  # --exclu means --exclude.
        raise _refusal(f"option --{given} is the start of --{name} and of --{others[-1]}")
    if has_value and kinds[name] not in "=?":
        raise _refusal(f"option --{name} takes no value")
    return name, value if has_value or kinds[name] != "=" else _value(f"--{name}", words)


def _short(
    letters: str, words: Iterator[str], names: Mapping[str, str], kinds: Mapping[str, str]
) -> Iterator[Option]:
    while letters:
        rest = letters.lstrip("0123456789")
        if rest != letters:
            yield "context", letters.removesuffix(rest)
            letters = rest
            continue
        letter, letters = letters[0], letters[1:]
        if letter not in names:
            raise _refusal(f"option -{letter} not recognized")
        if kinds[names[letter]] == "=":
            yield names[letter], letters or _value(f"-{letter}", words)
            return
        yield names[letter], ""


def _value(option: str, words: Iterator[str]) -> str:
    value = next(words, None)
    if value is None:
        raise _refusal(f"option {option} needs a value")
    return value


def _refusal(problem: str) -> CommandError:
    return CommandError(f"{problem}; `ecmare grep --help` lists the options")
