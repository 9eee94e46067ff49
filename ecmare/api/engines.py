"""The choice of engine for a pattern."""

from __future__ import annotations

from ecmare.api.arguments import Arguments
from ecmare.api.pattern import Pattern
from ecmare.core import form
from ecmare.core.form import Core
from ecmare.core.lower import lower
from ecmare.core.rewrites import optimise
from ecmare.core.tuning import FULL, Tuning
from ecmare.kernel import HAS_KERNEL
from ecmare.support.errors import UnsupportedError
from ecmare.support.limits import Building
from ecmare.syntax.parse import parse
from ecmare.syntax.tree import Groups, Tree

if HAS_KERNEL:
    from ecmare.api.kernel_pattern import KernelPattern


def build(arguments: Arguments, tuning: Tuning = FULL) -> Pattern:
    with Building(arguments.timeout, len(arguments.pattern)):
        parsed = parse(arguments.pattern, arguments.flags, arguments.syntax, arguments.parser)
        return build_from_tree(arguments, parsed, tuning)


def build_from_tree(arguments: Arguments, parsed: Tree, tuning: Tuning = FULL) -> Pattern:
    check_combination(arguments)
    posix = arguments.semantics == "posix"
    if arguments.engine != "spec" or posix:
        pattern = lower(parsed, posix)
        if (
            HAS_KERNEL
            or arguments.engine != "auto"
            or not pattern.root.features & form.BACKREFERENCE
        ):
            return build_from_core(arguments, parsed.groups, pattern, tuning)
    from ecmare.spec.engine import SpecEngine

    return Pattern(arguments, parsed.groups, False, SpecEngine(parsed))


def build_from_core(
    arguments: Arguments, groups: Groups, pattern: Core, tuning: Tuning = FULL
) -> Pattern:
    engine, features = arguments.engine, pattern.root.features
    if engine in ("auto", "vm") and HAS_KERNEL:
        return KernelPattern(arguments, groups, pattern, tuning)
    if engine == "spec":
        from ecmare.papers.rules import RulesEngine

        return Pattern(arguments, groups, False, RulesEngine(pattern))
    if features & form.BACKREFERENCE:
        raise UnsupportedError(
            f'engine="{engine}" cannot run a backreference; "auto", "vm" and "spec" can'
        )
    if features & form.BOOLEAN and engine == "antimirov":
        raise UnsupportedError(
            'engine="antimirov" cannot run an intersection (&) or a complement (~); '
            '"auto", "derivative" and "spec" can'
        )
    from ecmare.derivative.engine import DerivativeEngine

    pattern = optimise(pattern, tuning)
    return Pattern(
        arguments, groups, True, DerivativeEngine(pattern, partial=engine == "antimirov")
    )


def check_combination(arguments: Arguments) -> None:
    engine, posix = arguments.engine, arguments.semantics == "posix"
    if arguments.syntax == "boolean" and not posix:
        raise UnsupportedError(
            'syntax="boolean" needs semantics="posix": JavaScript gives no order to & and ~'
        )
    if engine == "antimirov" and not posix:
        raise UnsupportedError(
            'engine="antimirov" runs only semantics="posix"; '
            'for "ecma" use "auto", "derivative", "vm" or "spec"'
        )
    if engine == "vm" and posix:
        raise UnsupportedError(
            'engine="vm" runs only semantics="ecma"; '
            'for "posix" use "auto", "derivative", "antimirov" or "spec"'
        )
    if engine == "vm" and not HAS_KERNEL:
        raise UnsupportedError(
            'engine="vm" needs the C kernel, which is not built or is turned off by ECMARE_NO_KERNEL; '
            '"auto", "derivative" and "spec" run without it'
        )
