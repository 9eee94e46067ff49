"""Every call that takes a timeout, on inputs that make one of its loops long.

    python -m tests.harness.deadlines [SIZE] [--timeout SECONDS]

By default it counts the function calls between two looks at the clock. Given a timeout, it measures
instead by how much processor time each call overruns that. The kernel keeps its own time.
"""

import argparse
import contextlib
import gc
import io
import json
import re
import sys
import time
import warnings
from collections import Counter
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from unittest import mock

import ecmare
import ecmare.re
from ecmare.cli.main import main as command
from ecmare.support import limits

#: Each makes a pattern, to be read with `u`, that is large in one way.
SHAPES = {
    "word": lambda n: "ab" * n,
    "words": lambda n: "|".join(f"w{i}" for i in range(n // 2)),
    "groups": lambda n: "(a)" * n,
    "count": lambda n: rf"\d{{{n}}}x",
    "optionals": lambda n: "a?" * n,
    "classes": lambda n: "".join(f"[{chr(0x100 + i)}-{chr(0x4000 + i)}]" for i in range(n // 4)),
    "states": lambda n: f"(a|b)*a(a|b){{{n}}}",
}
TEXT = "ab" * 8


def _command(*words):
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        command(list(words))


def _run(*words):
    return lambda pattern, timeout, texts=(): _command(
        *words, "--flags=u", f"--timeout={timeout}", pattern, *texts
    )


def _on_a_file(name, content, *words, after=()):
    """For a subcommand that takes its pattern from a file."""

    def call(pattern, timeout):
        with TemporaryDirectory() as folder:
            (path := Path(folder, name)).write_text(content(pattern), encoding="utf-8")
            _command(*words, f"--timeout={timeout}", str(path), *after)

    return call


def _script(pattern):
    return f"text.match({json.dumps(pattern + '|z+', ensure_ascii=False)})"


def _schema(pattern):
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return json.dumps({"$schema": dialect, "pattern": pattern}, ensure_ascii=False)


def _compiled(use, **options):
    return lambda pattern, timeout: use(ecmare.compile(pattern, "u", timeout=timeout, **options))


def _given(function, **options):
    return lambda pattern, timeout: function(pattern, "u", timeout=timeout, **options)


#: Each takes a pattern and a timeout. Some give it to `compile`, for an analysis to inherit.
ON_PATTERNS = {
    "search": _compiled(lambda pattern: pattern.search(TEXT)),
    "search by spec": _compiled(lambda pattern: pattern.search(TEXT), engine="spec"),
    "search by derivatives": _compiled(lambda pattern: pattern.search(TEXT), engine="derivative"),
    "re.search": lambda pattern, timeout: ecmare.re.search(pattern, TEXT, timeout=timeout),
    "could_match": _compiled(lambda pattern: pattern.could_match(TEXT)),
    "parse_tree": _compiled(lambda pattern: pattern.parse_tree(TEXT)),
    "example": _compiled(ecmare.example),
    "examples": _compiled(lambda pattern: list(islice(ecmare.examples(pattern), 2))),
    "examples at random": _compiled(lambda pattern: next(ecmare.examples(pattern, seed=1))),
    "difference": _compiled(lambda pattern: ecmare.difference(pattern, "z", "u")),
    "distinguish": _compiled(lambda pattern: ecmare.distinguish(pattern, "z", "u", by="search")),
    "find_divergence": _compiled(ecmare.find_divergence),
    "worst_case": _compiled(ecmare.worst_case),
    "compare": lambda pattern, timeout: ecmare.compare(pattern, TEXT, "u", timeout=timeout).cause,
    "translate to Python": _given(ecmare.translate, target="python"),
    "translate to ERE": _given(ecmare.translate, target="ere"),
    "translate to several": _given(ecmare.translate, target=("ecma", "re2", "rust"), by="test"),
    "is_valid": _given(ecmare.is_valid),
    "Lexer": lambda pattern, timeout: ecmare.Lexer([("a", pattern)], "u", timeout=timeout),
    "PatternSet": lambda pattern, timeout: ecmare.PatternSet([pattern], "u", timeout=timeout),
    "ecmare audit": _on_a_file("schema.json", _schema, "audit", "--json"),
    "ecmare audit of a script": _on_a_file("a.js", _script, "audit", "--json"),
    "ecmare audit --portable": _on_a_file(
        "schema.json", _schema, "audit", "--json", "--portable=re2"
    ),
    "ecmare automaton": _run("automaton", "--max-states=1"),
    "ecmare automaton --symbolic": _run("automaton", "--symbolic", "--max-states=1"),
    "ecmare diverge": _run("diverge"),
    "ecmare equiv": partial(_run("equiv"), texts=["z"]),
    "ecmare examples": _run("examples", "-n1"),
    "ecmare grep": partial(_run("grep"), texts=["/dev/null"]),
    "ecmare lex": _on_a_file("rules", "a {}".format, "lex", "--flags=u", after=["/dev/null"]),
    "ecmare match": partial(_run("match"), texts=["z"]),
    "ecmare compare": partial(_run("compare", "--json"), texts=["z"]),
    "ecmare parse": _run("parse"),
    "ecmare redos": _run("redos", "--json"),
    "ecmare trace": partial(_run("trace", "--max-steps=2"), texts=["z"]),
    "ecmare trace by derivatives": partial(
        _run("trace", "--max-steps=2", "--semantics=posix"), texts=["z"]
    ),
    "ecmare translate": _run("translate", "--to=pcre", "--json"),
}


def _a(timeout, **options):
    return ecmare.compile("(a)", timeout=timeout, **options)


#: Each takes a size and a timeout, for a long template or text.
ON_TEXTS = {
    "sub": lambda n, timeout: _a(timeout).sub(r"\n\1" * n, "a"),
    "sub in Python": lambda n, timeout: _a(timeout, engine="spec").sub(r"\n\1" * n, "a"),
    "expand": lambda n, timeout: _a(timeout).match("a").expand(r"\1" * n),
    "re.sub": lambda n, timeout: ecmare.re.sub("(a)", r"\1" * n, "a", timeout=timeout),
    "re's expand": lambda n, timeout: ecmare.re.match("(a)", "a", timeout=timeout).expand(
        r"\1" * n
    ),
    "replace": lambda n, timeout: ecmare.RegExp("a", timeout=timeout).replace("a", "$&$<" * n),
    "sticky replace": lambda n, timeout: ecmare.RegExp("a", "y", timeout=timeout).replace(
        "a", "$&" * n
    ),
    "findall in Python": lambda n, timeout: _a(timeout, engine="derivative").findall("a" * n),
    "split in Python": lambda n, timeout: _a(timeout, engine="derivative").split("a" * n),
    "a long parse_tree": lambda n, timeout: ecmare.compile("(a|b)*", timeout=timeout).parse_tree(
        "ab" * n
    ),
    "a long could_match": lambda n, timeout: ecmare.compile("[^a]*", timeout=timeout).could_match(
        "".join(map(chr, range(0x100, 0x100 + n)))
    ),
    "a long example": lambda n, timeout: next(
        ecmare.examples(r"\w+", min_length=n, timeout=timeout)
    ),
    "a long copy": lambda n, timeout: next(
        ecmare.examples(r"(a+)b\1", min_length=n, timeout=timeout)
    ),
}


def calls_of(size):
    """Return each call by its name, as a function of the timeout."""
    calls = {name: partial(call, 8 * size) for name, call in ON_TEXTS.items()}
    for shape, make in SHAPES.items():
        calls |= {
            f"{name}: {shape}": partial(call, make(size)) for name, call in ON_PATTERNS.items()
        }
    return calls


def warm_up():
    """Imports and Unicode's tables are a fixed cost, which a process pays once."""
    for call in calls_of(4).values():
        _quietly(call, 1e6)


def _quietly(call, timeout):
    ecmare.purge()
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(ecmare.Error):
        call(timeout)


def longest_stretch(call, allowed):
    """Return the most function calls between two looks at the clock, and the functions that made most.

    The clock stands still for the first `allowed` function calls, and then jumps past every deadline.
    """
    callers, longest, count, jumps = [], [], 0, 0

    def profile(frame, event, _):
        if event in ("call", "c_call"):
            callers.append((frame.f_back if event == "call" else frame).f_code)

    def clock():
        nonlocal callers, longest, count, jumps
        count += len(callers)
        callers, longest = [], max(longest, callers, key=len)
        jumps += count > allowed
        return jumps * 1e7

    with mock.patch.object(limits, "monotonic", clock):
        sys.setprofile(profile)
        try:
            _quietly(call, 1e6)
        finally:
            sys.setprofile(None)
        clock()
    return len(longest), Counter(code.co_qualname for code in longest).most_common(4)


def overrun(call, timeout):
    """Return by how many seconds the call went on past its last deadline, or None if it met that."""
    passed = []

    def deadline(self, *arguments):
        entered(self, *arguments)
        passed.append(getattr(self, "end", 0))

    entered = limits.Deadline.__enter__
    gc.collect()
    with (
        mock.patch.object(limits, "monotonic", time.process_time),
        mock.patch.object(limits.Deadline, "__enter__", deadline),
    ):
        _quietly(call, timeout)
    late = time.process_time() - max((end for end in passed if end < 1e300), default=1e300)
    return late if late > 0 else None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=int, nargs="?", default=2000)
    parser.add_argument("--timeout", type=float)
    parser.add_argument("--only", default="", help="a pattern for the names of the calls")
    args = parser.parse_args()
    warm_up()
    calls = {name: call for name, call in calls_of(args.size).items() if re.search(args.only, name)}
    if args.timeout:
        late = {name: t for name, call in calls.items() if (t := overrun(call, args.timeout))}
        worst = max(late, key=late.get)
        print(f"{len(late)} of {len(calls)} calls timed out: by a median of", end=" ")
        print(
            f"{median(late.values()) * 1e3:.1f} ms, and at worst {late[worst] * 1e3:.0f} ms ({worst})"
        )
        return
    for name, call in calls.items():
        print(*longest_stretch(call, 150 * args.size), name, flush=True)


if __name__ == "__main__":
    main()
