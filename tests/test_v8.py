"""A short run of the differential fuzzer, and the departures that it may excuse."""

from collections import Counter

import pytest

from tests.harness import fuzz_v8, v8_departures
from tests.support import require_node


def test_no_unexplained_difference():
    require_node()
    agreed = Counter()
    differences = fuzz_v8.differences(8000, seed=0, agreed=agreed)
    assert [report for name, report in differences if name is None] == []
    assert agreed.total() > 7900  # So the departures of V8 excuse few.
    assert agreed["match"] > 2500
    assert min(agreed["no match"], agreed["invalid"]) > 750


def test_the_fuzzer_notices_a_wrong_engine(monkeypatch):
    require_node()
    right = fuzz_v8.ask_ecmare
    monkeypatch.setattr(
        fuzz_v8,
        "ask_ecmare",
        lambda case, *rest: right((case[0].replace("+", "*"), *case[1:]), *rest),
    )
    assert any(name is None for name, _ in fuzz_v8.differences(300, seed=0))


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
    ],
)
def test_where_v8_departs_the_standard_is_followed(case, standard, v8, name):
    require_node()
    assert fuzz_v8.ask_ecmare(case) == fuzz_v8.ask_ecmare(case, "spec") == standard
    assert v8_departures.departure(case, standard, v8) == name
