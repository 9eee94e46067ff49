"""Run the interpreter's own tests on `ecmare.re`.

python -m tests.harness.cpython_suite test_re              # With `import ecmare.re as re`.
python -m tests.harness.cpython_suite --install test_json  # After `ecmare.re.install()`.
"""

from __future__ import annotations

import argparse
import sys
import unittest
from collections.abc import Iterator
from importlib import import_module

import ecmare.re

#: The tests of `test_re` that cannot pass, and why.
LEFT_OUT = {
    "test_immutable": "A C type refuses new attributes, and ecmare's Pattern is a Python class.",
    "test_disallow_instantiation": "It wants the words with which a C type refuses to be called.",
}
#: These use `re`, and are often imported at start-up. They are imported anew, to compile again.
_LOADED_EARLY = ("argparse", "fnmatch", "gettext", "string", "textwrap", "tokenize", "json")


def _cases(suite: unittest.TestSuite | unittest.TestCase) -> Iterator[unittest.TestCase]:
    if isinstance(suite, unittest.TestCase):
        yield suite
    else:
        for each in suite:
            yield from _cases(each)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="+")
    parser.add_argument("--install", action="store_true")
    args = parser.parse_args()
    if args.install:
        ecmare.re.install()
        for name in [each for each in sys.modules if each.partition(".")[0] in _LOADED_EARLY]:
            del sys.modules[name]
    suite = unittest.TestSuite()
    for name in args.names:
        module = import_module(f"test.{name}")
        if not args.install:
            vars(module).update(re=ecmare.re, Scanner=ecmare.re.Scanner)
        found = _cases(unittest.defaultTestLoader.loadTestsFromModule(module))
        left_out = LEFT_OUT if name == "test_re" else {}
        suite.addTests(case for case in found if case.id().rpartition(".")[2] not in left_out)
    result = unittest.TextTestRunner().run(suite)
    print(result.testsRun - len(result.skipped))
    return int(not result.wasSuccessful())


if __name__ == "__main__":
    sys.exit(main())
