"""What a proof about the first match leaves out: newer characters, and the later matches."""

from __future__ import annotations

import unicodedata
from itertools import pairwise

from ecmare.analysis.deciding.outlines import outline
from ecmare.analysis.generating.generator import probes
from ecmare.analysis.patterns import Analysed
from ecmare.api.parsed import Parsed
from ecmare.support.interface import ECMA, POSIX, Span
from ecmare.syntax import tree
from ecmare.unicode.charset import ASCII, CharSet

#: The other cases of ASCII's letters are as old as those.
_SETTLED = ASCII | CharSet.of("ſ\u212a")
_LONGEST_TRIED = 16


def on_unicode(side: Analysed) -> str | None:
    """Say so if a pattern's engine has a version of Unicode of its own, which the pattern relies on."""
    arguments = side.parsed.arguments
    dialect = arguments.dialect
    if dialect.portable is not dialect:
        if outline(side.root) == outline(Analysed(Parsed.read(arguments)).root):
            return None
        version = unicodedata.unidata_version
        return f"This Python has Unicode {version}, so the proof leaves out newer characters."
    if dialect.has_own_unicode and _uses_tables(side.parsed.tree):
        return (
            f"The proof is for Unicode 17.0. {dialect.title} may have an older version, "
            "and then differs on newer characters."
        )
    return None


def _uses_tables(parsed: tree.Tree) -> bool:
    """Tell whether a class beyond ASCII comes from a name or from case folding, and not from a list."""
    folds = "i" in parsed.flags or "(?i" in parsed.source
    for node in tree.walk(parsed.root):
        if type(node) is tree.Assertion and not node.word <= ASCII:
            return True
        if type(node) is tree.Set:
            # The separators have not changed since Unicode 6.3.
            written = parsed.source[node.start : node.end].lower().replace(r"\p{zs}", "")
            wide = max(len((each - _SETTLED).bounds) for each in node.members)
            is_named = any(f"\\{letter}" in written for letter in "pwd") and wide > 8
            if is_named or "\\p" in written or (folds and wide > 6 * ("\\" in written)):
                return True
    return False


def later_difference(a: Analysed, b: Analysed) -> str | None:
    """Return a text on which two patterns with the same first match have other later ones, if one is seen.

    Only an empty match can cause that, since engines go on after one in different ways.
    """
    texts = (text for text in probes(a, b) if len(text) <= _LONGEST_TRIED)
    return next((text for text in texts if _all_spans(a, text) != _all_spans(b, text)), None)


def _all_spans(side: Analysed, text: str) -> list[Span]:
    dialect = side.parsed.arguments.dialect
    if not dialect.is_automaton and dialect.native is not POSIX:
        return [match.span() for match in side.pattern.finditer(text)]
    # These go on a character later, as JavaScript does, but skip an empty match that touches another.
    steps = side if dialect.native is POSIX else side.under(ECMA)
    spans = [(-1, -1), *(match.span() for match in steps.pattern.finditer(text))]
    return [span for last, span in pairwise(spans) if span != (last[1], last[1])]
