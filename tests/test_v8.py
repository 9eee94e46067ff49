"""A short run of the differential fuzzer, and the departures that it may excuse."""

from collections import Counter
from random import Random

import pytest

from tests.harness import check_v8, v8_departures
from tests.support import require_node


@pytest.mark.slow
def test_no_unexplained_difference():
    require_node()
    kinds = Counter(check_v8.verdicts(Random(0), 8000))
    assert [kind for kind in kinds if kind.startswith("!")] == []
    assert kinds["match"] + kinds["no match"] + kinds["invalid"] > 7950  # So few are excused.
    assert min(kinds["match"], kinds["no match"]) > 2500
    assert kinds["invalid"] > 400


def test_the_check_notices_a_wrong_engine(monkeypatch):
    require_node()
    right = check_v8.ask_ecmare
    monkeypatch.setattr(
        check_v8,
        "ask_ecmare",
        lambda case, *rest: right((case[0].replace("+", "*"), *case[1:]), *rest),
    )
    assert any(kind.startswith("!") for kind in check_v8.verdicts(Random(0), 300))


def test_only_a_name_that_is_really_shared_is_excused():
    def excuse(pattern):
        return v8_departures.departure((pattern, "", "", 0), "invalid", [(0, 0)])

    assert (excuse("(?<a>)|(?<a>)"), excuse("(?<a>)(?<a>)(")) == (None, None)


@pytest.mark.parametrize(
    ("case", "standard", "v8", "name"),
    [
        ((r"\B", "u", "a𐐨a", 0), [], [(2, 2)], v8_departures.INSIDE_A_PAIR),
        ((r"^[\q{k}]$", "iv", "K", 0), [(0, 1)], [], v8_departures.SET_FOLDING),
        ((r"[\p{ASCII}]", "iv", "ſ", 0), [(0, 1)], [], v8_departures.SET_FOLDING),
        ((r"^(?i:\u212a)$", "u", "k", 0), [(0, 1)], [], v8_departures.MODIFIERS),
        (("(?i:x|[y])z", "", "Yz", 0), [(0, 2)], [], v8_departures.MODIFIERS),
        ((r"^(..)\1$", "iu", "ßSsẞ", 0), [], [(0, 4), (0, 2)], v8_departures.BACKREFERENCE_FOLDING),
        (("[^]+?a^|b", "", "bxx", 0), [(0, 1)], [], v8_departures.LATE_CARET),
        (("[^a]$", "u", "😀", 0), [(0, 2)], [], v8_departures.LAST_CHARACTER),
        ((r"[^[^\u{10FFFF}]]", "v", "\U0010ffff", 0), [(0, 2)], [], v8_departures.LAST_CODE_POINT),
        (("(?<a>|b)(?<a>)|c", "", "", 0), "invalid", [(0, 0)] * 3, v8_departures.SHARED_NAME),
    ],
)
def test_where_v8_departs_the_standard_is_followed(case, standard, v8, name):
    require_node()
    assert check_v8.ask_ecmare(case) == check_v8.ask_ecmare(case, "spec") == standard
    assert v8_departures.departure(case, standard, v8) == name
