"""The choice of engine for a pattern."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from ecmare.api.arguments import Arguments
from ecmare.api.objects import Pattern
from ecmare.api.parsed import Parsed
from ecmare.core import form
from ecmare.core.form import Core
from ecmare.core.lower import is_sure_to_lower
from ecmare.core.tuning import FULL, Tuning
from ecmare.kernel import ABSENCE, HAS_KERNEL, IS_TURNED_OFF
from ecmare.support.errors import UnsupportedError, warn
from ecmare.support.importing import imports_once
from ecmare.support.interface import ECMA, POSIX, PYTHON
from ecmare.support.limits import in_time
from ecmare.syntax.dialects import dialect_of
from ecmare.syntax.tree import Groups

if HAS_KERNEL:
    from ecmare.api.kernel_callbacks import KernelCallbacks
    from ecmare.api.kernel_pattern import KernelPattern


#: The engines that can run each semantics, in the order in which an error offers them.
ENGINES_FOR = {
    ECMA: ("auto", "derivative", "vm", "spec"),
    POSIX: ("auto", "derivative", "antimirov", "llmatch", "spec"),
    PYTHON: ("auto", "derivative", "vm", "spec"),
}


def build(arguments: Arguments, tuning: Tuning = FULL, *, quiet: bool = False) -> Pattern:
    """Parse and compile, within one timeout."""
    return in_time(arguments.timeout, _read_and_choose, arguments, tuning, quiet)


def _read_and_choose(arguments: Arguments, tuning: Tuning, quiet: bool) -> Pattern:
    parsed = Parsed.read(arguments, quiet=quiet)
    if HAS_KERNEL and arguments.parser == "native" and is_sure_to_build(parsed):
        tree = parsed.tree
        callbacks = KernelCallbacks(arguments, tree, tuning)
        return KernelPattern(callbacks, tree.groups, tree.joins_surrogates)
    return _choose(parsed, tuning)


def build_parsed(parsed: Parsed) -> Pattern:
    return in_time(parsed.arguments.timeout, _choose, parsed, FULL)


def is_sure_to_build(parsed: Parsed) -> bool:
    """Tell whether compiling a parsed pattern cannot fail, and so may be put off until it is needed."""
    arguments = parsed.arguments
    dialect = dialect_of(arguments.syntax)
    may_be_refused = ECMA not in dialect.semantics or (
        dialect.has_atomic_groups and arguments.semantics is POSIX
    )
    return arguments.engine == "auto" and not may_be_refused and is_sure_to_lower(parsed.tree)


def _choose(parsed: Parsed, tuning: Tuning) -> Pattern:
    arguments = parsed.arguments
    check_combination(arguments)
    if not HAS_KERNEL:
        warn_of_absence()
    if arguments.engine == "spec" and arguments.semantics is ECMA:
        return _spec_pattern()(parsed)
    return build_from_core(arguments, parsed.tree.groups, parsed.core(arguments.semantics), tuning)


def build_from_core(
    arguments: Arguments, groups: Groups, core: Core, tuning: Tuning = FULL
) -> Pattern:
    engine, features = arguments.engine, core.root.features
    refers = features & form.BACKREFERENCE
    if not HAS_KERNEL:
        warn_of_absence()
    elif engine in ("auto", "vm") and not (refers and features & form.BOOLEAN):
        return KernelPattern(
            KernelCallbacks(arguments, core, tuning), groups, core.joins_surrogates
        )
    return _build_in_python()(arguments, groups, core, tuning)


@imports_once
def _build_in_python() -> Callable[[Arguments, Groups, Core, Tuning], Pattern]:
    from ecmare.api.python_engines import build_in_python

    return build_in_python


@imports_once
def _spec_pattern() -> Callable[[Parsed], Pattern]:
    from ecmare.api.spec_pattern import SpecPattern

    return SpecPattern


@cache
def warn_of_absence() -> None:
    if not IS_TURNED_OFF:
        problem = f"ecmare is running without its C kernel, and is many times slower: {ABSENCE}."
        advice = "Install it again with a C compiler, or set ECMARE_NO_KERNEL=1 to accept this."
        warn(RuntimeWarning(f"{problem} {advice}"))


def check_combination(arguments: Arguments) -> None:
    engine, semantics = arguments.engine, arguments.semantics
    if semantics not in arguments.dialect.semantics:
        reason = "JavaScript gives no order to & and ~"
        raise UnsupportedError(f'syntax="{arguments.syntax}" needs semantics="posix": {reason}')
    if engine not in ENGINES_FOR[semantics]:
        others = " and ".join(f'"{s.value}"' for s, names in ENGINES_FOR.items() if engine in names)
        *some, last = (f'"{name}"' for name in ENGINES_FOR[semantics])
        raise UnsupportedError(
            f'engine="{engine}" runs only semantics={others}; '
            f'for "{semantics.value}" use {", ".join(some)} or {last}'
        )
    if engine == "vm" and not HAS_KERNEL:
        others = '"auto", "derivative" and "spec" run without it'
        raise UnsupportedError(f'engine="vm" needs the C kernel, but {ABSENCE}; {others}')
