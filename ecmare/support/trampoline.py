"""Recursion without the call stack.

A function that would recurse is written as a generator: `result = yield f(x)` stands for
`result = f(x)`, and `return TailCall(f, x)` for `return f(x)`. `run` keeps the suspended calls in a
list, so neither a deep pattern nor a long text meets Python's recursion limit. A function that
has no need to recurse just returns its result. `yield from` is much quicker than `yield`, but does
use the call stack, so it serves only for a piece of work no larger than `SHALLOW`.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from types import GeneratorType

from ecmare.support import limits
from ecmare.support.typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar, overload

T = TypeVar("T")

#: In characters of a pattern, or in nodes.
SHALLOW = 40


class TailCall:
    """A call to make once the frame that returned it is gone."""

    __slots__ = ("arguments", "function")

    def __init__(self, function: Callable[..., Any], *arguments: object) -> None:
        self.function = function
        self.arguments = arguments


if TYPE_CHECKING:
    #: A suspended computation of a T. It may end by handing over to another.
    Task: TypeAlias = Generator[Any, Any, T | Generator[Any, Any, Any] | TailCall]
    #: A T, or a way to get one.
    Step: TypeAlias = T | Task[T] | TailCall
else:
    Task = Step = Generic
#: A suspended computation that is run only for its effect.
Action: TypeAlias = Generator[Any, Any, None]


@overload
def run(first: Task[T] | TailCall) -> T: ...
@overload
def run(first: T) -> T: ...
def run(first: object) -> object:
    """Carry out a computation, checking the deadline as it goes."""
    step: Any = first
    stack: list[Generator[Any, Any, Any]] = []
    while True:
        for _ in range(128):
            kind = type(step)
            if kind is TailCall:
                step = step.function(*step.arguments)
                continue
            if kind is GeneratorType:
                stack.append(step)
                step = None
            elif not stack:
                return step
            try:
                step = stack[-1].send(step)
            except StopIteration as finished:
                stack.pop()
                step = finished.value
        limits.check_deadline()
        if len(stack) > limits.FRAMES:
            raise limits.exceeded("nested calls", limits.FRAMES)


def each(function: Callable[[T], object], items: Iterable[T]) -> Generator[Any, Any, list[Any]]:
    """Compute `[function(item) for item in items]`."""
    results = []
    for item in items:
        results.append((yield function(item)))  # noqa: PERF401 - a comprehension cannot yield
    return results
