"""`python -m ecmare.re`: run a program, unchanged, after `install`."""

from __future__ import annotations

import os
import runpy
import sys
from importlib.util import find_spec
from typing import NoReturn

from ecmare.re.installing import install

_USAGE = """\
usage: python -m ecmare.re [--timeout SECONDS] (SCRIPT | -m MODULE) [ARGUMENT...]

Run a program with ecmare in the place of re.

  --timeout SECONDS  for each call of each pattern"""


def _fail(problem: str) -> NoReturn:
    print(f"ecmare.re: {problem}", _USAGE.partition("\n")[0], sep="\n", file=sys.stderr)
    sys.exit(2)


def _install(words: list[str]) -> list[str]:
    """Install, with the timeout that `words` may begin with, and return the rest of them."""
    option, has_value, seconds = words[0].partition("=") if words else ("", "", "")
    if option != "--timeout":
        install()
        return words
    if not has_value:
        seconds = "".join(words[1:2])
    try:
        install(float(seconds))
    except ValueError:
        _fail(f"--timeout takes a number of seconds above 0, not {seconds!r}")
    return words[1 if has_value else 2 :]


def _has_module(name: str) -> bool:
    try:
        return find_spec(name.partition(".")[0]) is not None
    except ValueError:
        return False


def main(words: list[str]) -> None:
    """argparse is not used, as it would compile its own patterns before `install`."""
    match _install(words):
        case ["-h" | "--help", *_]:
            print(_USAGE)
        case ["-m", module, *arguments]:
            if not _has_module(module):
                _fail(f"there is no module named {module!r}")
            sys.argv[1:] = arguments
            runpy.run_module(module, run_name="__main__", alter_sys=True)
        case [script, *_] as argv if not script.startswith("-"):
            if not os.path.exists(script):
                _fail(f"cannot open {script!r}: there is no such file")
            sys.argv[:] = argv
            if not sys.flags.safe_path:
                sys.path[0] = os.path.dirname(os.path.realpath(script))
            runpy.run_path(script, run_name="__main__")
        case rest:
            _fail(
                f"unknown option {rest[0]!r}" if rest not in ([], ["-m"]) else "a program is needed"
            )


if __name__ == "__main__":
    main(sys.argv[1:])
