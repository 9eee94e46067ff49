"""`find_divergence`: a text on which two semantics choose different matches."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.analysis.answers import Answer
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.rivals import Rivals
from ecmare.analysis.patterns import Given, given_arguments, timeout_for
from ecmare.api.arguments import SemanticsName, SyntaxName, two_semantics
from ecmare.api.compiling import Flags
from ecmare.api.parsed import Parsed
from ecmare.support import limits
from ecmare.support.interface import ECMA, POSIX, PYTHON, public


@public
def find_divergence(
    pattern: Given,
    flags: Flags = "",
    *,
    between: Sequence[SemanticsName] | None = None,
    syntax: SyntaxName = "ecma",
    groups: bool = False,
    timeout: float | None = None,
) -> Answer:
    """Find a shortest text on which `search` differs between two semantics, in its span or any group.

    By default they are POSIX's and JavaScript's; or Python's, for a pattern that was compiled with it.
    """
    timeout = timeout_for(timeout, pattern)
    arguments = given_arguments(pattern, flags, syntax, timeout)
    is_pythons = arguments.semantics is PYTHON and not isinstance(pattern, str)
    pair = (PYTHON if is_pythons else ECMA, POSIX) if between is None else two_semantics(between)
    with limits.Deadline(timeout):
        parsed = Parsed.read(arguments._replace(semantics=pair[0]), quiet=PYTHON in pair)
        return Rivals.between(parsed, pair, groups).answer(Effort())
