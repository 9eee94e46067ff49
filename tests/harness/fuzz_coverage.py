"""A coverage-guided fuzz target for the parsers and the engines.

    pip install atheris
    python -m tests.harness.fuzz_coverage CORPUS_FOLDER -max_total_time=900

An input is a byte that picks the flags, a byte that picks the semantics and syntax, and then a pattern
and a text in UTF-8, with a zero byte between them. Any exception but an `ecmare.Error` is a finding,
and so is an engine that differs from `spec`. Add each finding to the tests of the module at fault.
"""

from __future__ import annotations

import sys
import warnings
from contextlib import suppress
from importlib import import_module

_FLAGS = ["", "i", "m", "s", "y", "u", "iu", "v", "iv", "imsu"]
MODES = [
    ("ecma", "ecma"),
    ("posix", "ecma"),
    ("posix", "ere"),
    ("ecma", "ere"),
    ("posix", "boolean"),
    ("posix", "bre"),
    ("ecma", "python"),
    ("posix", "python"),
]
_BUDGET = 20_000


def check(data: bytes) -> str:
    """Return "refused", "too slow", "no match" or "match". A finding raises."""
    import ecmare
    from ecmare.support.limits import Budget
    from tests.harness.agreement import answers, rivals

    if len(data) < 2:
        return "refused"
    flags, (semantics, syntax) = _FLAGS[data[0] % len(_FLAGS)], MODES[data[1] % len(MODES)]
    source, _, text = data[2:].decode("utf-8", "surrogateescape").partition("\0")
    text = (text or source)[:12]
    try:
        oracle = ecmare.compile(source, flags, semantics=semantics, syntax=syntax, engine="spec")
    except ecmare.Error as error:
        str(error)  # Formatting the message, with its carets, must not fail either.
        return "refused"
    with suppress(ecmare.LimitError), Budget(_BUDGET):
        expected = answers(oracle, text)
        for name, pattern in rivals(source, flags, semantics, syntax).items():
            assert answers(pattern, text) == expected, (
                name,
                source,
                flags,
                semantics,
                syntax,
                text,
            )
        return "match" if expected[0] else "no match"
    return "too slow"


def main() -> None:
    atheris = import_module("atheris")
    with atheris.instrument_imports(include=["ecmare"]):
        for module in (
            "spec.engine",
            "derivative.engine",
            "papers.engine",
            "papers.rules",
            "syntax.posix.dialect",
            "syntax.perl.dialect",
            "syntax.ecma.hints",
        ):
            import_module(f"ecmare.{module}")
    warnings.simplefilter("ignore")
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
