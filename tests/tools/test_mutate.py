"""The mutation tool names modules and tests as text, so a rename does not reach it."""

import ast

from tests.support import ROOT
from tools.mutate import mutants


def test_each_module_has_edits_and_tests_to_notice_them():
    one_of_each = {mutant.path: mutant for mutant in mutants()}
    assert {path.parts[1] for path in one_of_each} == {"compiler", "core", "derivative"}
    for path, mutant in one_of_each.items():
        original = ast.parse((ROOT / path).read_bytes())
        assert ast.dump(ast.parse(mutant.source())) != ast.dump(original)
        # Given a path that is missing, pytest would fail, and every edit would seem to be noticed.
        for file, _, name in (tests.partition("::") for tests in mutant.tests):
            assert (ROOT / file).exists()
            assert not name or f"def {name}(" in (ROOT / file).read_text(encoding="utf-8")
