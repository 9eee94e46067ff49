"""`find_divergence`: a text on which JavaScript and POSIX choose different matches."""

from __future__ import annotations

from ecmare.analysis.answers import Answer
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.deciding.rivals import Rivals
from ecmare.analysis.patterns import Analysed
from ecmare.api.arguments import SyntaxName, checked_arguments
from ecmare.api.compiling import Flags
from ecmare.api.parsed import Parsed
from ecmare.support import limits
from ecmare.support.interface import public


@public
def find_divergence(
    pattern: str,
    flags: Flags = "",
    *,
    syntax: SyntaxName = "ecma",
    groups: bool = False,
    timeout: float | None = None,
) -> Answer:
    """Find a shortest text on which `search` differs between the semantics, in its span or any group."""
    arguments = checked_arguments(pattern, flags, "ecma", syntax, timeout=timeout)
    with limits.Deadline(timeout):
        return Rivals.of_semantics(Analysed(Parsed.read(arguments)), groups).answer(Effort())
