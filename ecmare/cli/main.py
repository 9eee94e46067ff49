"""Choosing a subcommand, and turning every failure into a short message and exit code 2."""

from __future__ import annotations

import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

import ecmare
from ecmare.cli.messages import COMMANDS, CommandError, complain, in_options, version

_INTERRUPTED, _BROKEN_PIPE = 130, 141


def _usage() -> str:
    lines = [f"  {name:11}{summary}" for name, summary in COMMANDS.items()]
    usage = "usage: ecmare COMMAND [options] ..."
    purpose = "JavaScript's, Python's and POSIX's regular expressions, exactly."
    return "\n".join([usage, "", purpose, "", *lines, "", "`ecmare COMMAND --help` tells more."])


def _dispatch(argv: Sequence[str]) -> int:
    name = argv[0] if argv else ""
    if name in COMMANDS:  # Only the chosen one is imported, since start-up time counts for grep.
        module = "ecmare.cli.grep" if name == "grep" else f"ecmare.cli.commands.{name}"
        status: int = import_module(module).main(list(argv[1:]))
        return status
    if name in ("-h", "--help", "--version"):
        print(version() if name == "--version" else _usage())
        return 0
    problem = f"unknown command {name!r}" if name else "a command is needed"
    raise CommandError(f"{problem}\n{_usage()}")


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    complain(f"warning: {message}")


def main(argv: Sequence[str] | None = None) -> int:
    # In the locale's encoding, a character that it lacks would have to be changed into something else.
    for stream, errors in ((sys.stdout, "strict"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=errors)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status = _dispatch(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        return _INTERRUPTED
    except ecmare.UnsupportedError as error:
        complain(in_options(str(error)))
    except ecmare.PatternError as error:
        error.hint = in_options(error.hint)
        complain(str(error))
    except (ecmare.Error, CommandError) as error:
        complain(str(error))
    except OSError as error:
        if error.filename is None:
            _discard_output()
        complain(
            f"{error.filename}: {error.strerror}"
            if error.filename
            else str(error.strerror or error)
        )
    except UnicodeEncodeError as error:
        complain(f"{error.object[error.start]} cannot be written in {error.encoding.upper()}")
    except MemoryError:
        complain("out of memory")
    else:
        return status
    return 2


def run() -> None:
    """The entry point of the process."""
    if sys.stdout is None:
        print("ecmare: standard output is closed", file=sys.stderr)
        sys.exit(2)
    gc.freeze()  # What the imports made is never garbage, and scanning it would slow the exit.
    sys.exit(main())


def _discard_output() -> None:
    """Send a failed standard output nowhere, or Python would report it again as it flushes on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
