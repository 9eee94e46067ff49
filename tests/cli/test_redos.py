import json
from pathlib import Path

import pytest

import ecmare


def verdict(command, *argv):
    return json.loads(command("redos", "--json", *argv).out)


@pytest.mark.parametrize(
    ("pattern", "rewrite"),
    [
        (r"\s+$", r"(?<!\s)\s+$"),
        ("^(a+)+$", "^(a+)$"),
        (r"^(\w|\d)+$", r"^(\w)+$"),
        (r"^[a-z]+[a-z0-9]+!", r"^[a-z][a-z0-9]+!"),
        (r"^(?:[a-c]|[c-e])+$", r"^(?:[ab]|[c-e])+$"),
        (r"\s*,|\w+@", r"(?<!\s)\s*,|(?<!\w)\w+@"),
        ("<.*?>", None),
        pytest.param(r"(a+)\1b", None, marks=pytest.mark.slow),
    ],
)
def test_a_rewrite_is_offered_only_with_a_proof(command, pattern, rewrite):
    offer = verdict(command, pattern)["rewrite"]
    groups = {"same_groups": True, "groups_differ_on": None}
    assert offer == (rewrite and {"pattern": rewrite, "degree": 1, **groups})
    if rewrite:
        assert ecmare.distinguish(pattern, rewrite, by="groups") == ecmare.Answer(None, True)
        assert ecmare.worst_case(rewrite).growth == "linear"


def test_a_rewrite_that_changes_a_group_says_so(command):
    assert 'though its groups differ on "aa"' in command("redos", r"^(\w{1,2})+$").out


def test_under_g_a_rewrite_must_not_lose_the_later_matches(command):
    assert verdict(command, ".*?,")["rewrite"]["pattern"] == "(?<!.).*?,"
    assert verdict(command, ".*?,", "--flags", "g")["rewrite"] is None
    assert verdict(command, r"\s+$", "--flags", "g")["rewrite"]["pattern"] == r"(?<!\s)\s+$"


@pytest.mark.parametrize("pattern", ["^" + r"(\w{1,4}){1,4}" * 3 + "$", r"\s{1,100000}$"])
def test_small_counts_and_huge_ones_make_a_constant_too(command, pattern):
    assert command("redos", pattern).out.startswith("Linear, but with a large constant.")


def test_a_class_of_strings_is_marked(command):
    assert verdict(command, r"^[\q{a|aa}]+$", "--flags", "v")["spans"] == [[1, 12]]


@pytest.mark.slow
def test_bounded_repeats_that_multiply(command):
    data = verdict(command, "^(a{1,30}){1,30}$")
    assert (data["growth"], data["constant"]["steps"] > 10**9) == ("linear", True)
    assert "large constant" in command("redos", ".{0,100}a.{0,100}b.{0,100}c").out
    assert verdict(command, r"\d{1,8}-\d{1,8}")["constant"] is None


@pytest.mark.parametrize(
    ("pattern", "codes"),
    [
        ("^a+$", (0, 0)),
        ("a+$", (1, 0)),
        ("a+a+$", (1, 1)),
        ("(a+)+$", (1, 1)),
        ("(?<=(?=a*b)x)", (1, 1)),
        ("^(a{1,12}){1,12}$", (1, 1)),
    ],
)
def test_a_check_passes_only_on_a_proof(command, pattern, codes):
    allowances = [], ["--allow", "quadratic"]
    assert tuple(command("redos", pattern, "--check", *more).code for more in allowances) == codes
    assert command("redos", pattern).code == 0


def test_the_method_is_that_of_the_flags_unless_one_is_named(command):
    assert command("redos", "--literal", r"/^\s*|\s*$/g", "--check").code == 1
    assert command("redos", "--literal", r"/^\s*|\s*$/g", "--check", "--method", "search").code == 0
    data = verdict(command, r"(\w+\s?)+", "--syntax", "python", "--method", "fullmatch")
    assert (data["method"], data["growth"], data["hangs_at"] < 40) == (
        "fullmatch",
        "exponential",
        True,
    )


def test_an_operand_that_names_a_file_gets_a_warning(command):
    Path("a.py").write_text("")
    assert "a.py names a file" in command("redos", "--check", "a.py").err
    assert command("redos", "b.py").err == ""


def test_a_timeout_reports_what_is_known(command, monkeypatch):
    def too_late(*_, **__):
        raise ecmare.MatchTimeout

    monkeypatch.setattr("ecmare.analysis.redos.diagnosis.hang_on", too_late)
    done = command("redos", "^(a+)+$", "--timeout", 60, "--check")
    assert (done.code, done.out[:12], "The time ran out" in done.out) == (1, "Exponential.", True)


def test_an_audit(command):
    Path("list").write_text("/^a+$/\n/^a+$/m\n/(a|A)*$/i\n/\\s+$/\n")
    done = command("redos", "--patterns", "list", "--literal", "--check")
    assert (done.code, "line 1" in done.out, 'Quadratic, on " " × n + "a".' in done.out) == (
        1,
        False,
        True,
    )
    assert done.out.endswith(
        "4 patterns: 1 exponential, 1 polynomial, 0 unknown, 2 linear, 0 bad patterns\n"
    )
    Path("list").write_text("a\n(\n")
    done = command("redos", "--patterns", "list", "--json")
    assert (done.code, json.loads(done.out)["summary"]["errors"]) == (2, 1)


def test_translate_warns_of_a_target_that_backtracks(command):
    assert (
        "warning: in Python a search for this is exponential"
        in command("translate", "^(a+)+$", "--from", "ere", "--to", "python").err
    )
    for pattern, target in (("^(a+)+$", "ere"), ("^a+$", "python")):
        done = command("translate", pattern, "--to", target)
        assert (done.code, "warning" in done.err) == (0, False)
