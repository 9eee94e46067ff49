"""Regular expressions with exactly JavaScript's answers, or Python's, or POSIX's.

>>> import ecmare
>>> ecmare.search("a|ab", "ab").group()
'a'
>>> ecmare.search("a|ab", "ab", semantics="posix").group()
'ab'
"""

from __future__ import annotations

from ecmare.api.compiling import compile, escape, is_valid, purge
from ecmare.api.functions import findall, finditer, fullmatch, match, search, split, sub, subn
from ecmare.api.objects import Match, Pattern
from ecmare.kernel import HAS_KERNEL
from ecmare.support.errors import (
    DialectWarning,
    Error,
    LexError,
    LimitError,
    MatchTimeout,
    PatternError,
    UnsupportedError,
)
from ecmare.support.importing import module_named as _module_named
from ecmare.support.typing import TYPE_CHECKING

__version__ = "0.1.0"

error = PatternError

#: These load on first use, so that a program that only matches does not pay for them.
_ON_DEMAND = {
    "Answer": "analysis.answers",
    "Cause": "analysis.explaining.causes",
    "Comparison": "analysis.comparison",
    "Lexer": "lexer.lexer",
    "PatternSet": "sets.pattern_set",
    "RegExp": "api.regexp",
    "Token": "lexer.lexer",
    "Translation": "analysis.translate.translation",
    "WorstCase": "analysis.redos.worst_case",
    "compare": "analysis.comparison",
    "difference": "analysis.languages",
    "distinguish": "analysis.languages",
    "example": "analysis.languages",
    "examples": "analysis.examples",
    "find_divergence": "analysis.divergence",
    "translate": "analysis.translate.translation",
    "worst_case": "analysis.redos.worst_case",
}
#: So do the flags, which are `re`'s own.
_FLAGS = {
    *"AIMSUX",
    "ASCII",
    "DOTALL",
    "IGNORECASE",
    "MULTILINE",
    "UNICODE",
    "VERBOSE",
    "NOFLAG",
    "RegexFlag",
}

if TYPE_CHECKING:
    from re import (
        ASCII,
        DOTALL,
        IGNORECASE,
        MULTILINE,
        NOFLAG,
        UNICODE,
        VERBOSE,
        A,
        I,
        M,
        RegexFlag,
        S,
        U,
        X,
    )

    from ecmare.analysis.answers import Answer
    from ecmare.analysis.comparison import Comparison, compare
    from ecmare.analysis.divergence import find_divergence
    from ecmare.analysis.examples import examples
    from ecmare.analysis.explaining.causes import Cause
    from ecmare.analysis.languages import difference, distinguish, example
    from ecmare.analysis.redos.worst_case import WorstCase, worst_case
    from ecmare.analysis.translate.translation import Translation, translate
    from ecmare.api.regexp import RegExp
    from ecmare.lexer.lexer import Lexer, Token
    from ecmare.sets.pattern_set import PatternSet
else:

    def __getattr__(name: str) -> object:
        if name in ("hypothesis", "jsonschema", "re", "values"):
            return _module_named(f"ecmare.{name}")
        if name not in _ON_DEMAND and name not in _FLAGS:
            raise AttributeError(f"module 'ecmare' has no attribute {name!r}")
        home = "re" if name in _FLAGS else f"ecmare.{_ON_DEMAND[name]}"
        value = globals()[name] = getattr(_module_named(home), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *_ON_DEMAND, *_FLAGS})


__all__ = [
    "ASCII",
    "DOTALL",
    "HAS_KERNEL",
    "IGNORECASE",
    "MULTILINE",
    "NOFLAG",
    "UNICODE",
    "VERBOSE",
    "A",
    "Answer",
    "Cause",
    "Comparison",
    "DialectWarning",
    "Error",
    "I",
    "LexError",
    "Lexer",
    "LimitError",
    "M",
    "Match",
    "MatchTimeout",
    "Pattern",
    "PatternError",
    "PatternSet",
    "RegExp",
    "RegexFlag",
    "S",
    "Token",
    "Translation",
    "U",
    "UnsupportedError",
    "WorstCase",
    "X",
    "compare",
    "compile",
    "difference",
    "distinguish",
    "error",
    "escape",
    "example",
    "examples",
    "find_divergence",
    "findall",
    "finditer",
    "fullmatch",
    "is_valid",
    "match",
    "purge",
    "search",
    "split",
    "sub",
    "subn",
    "translate",
    "worst_case",
]
