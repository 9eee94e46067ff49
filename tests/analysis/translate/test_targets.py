"""Translating for RE2, Rust and PCRE2, for several targets at once, and for every version of one."""

import re
from importlib.util import find_spec

import pytest

import ecmare
from ecmare.analysis.answers import PROOF
from ecmare.analysis.deciding.explorer import Effort
from ecmare.analysis.translate.translation import port, target_named
from ecmare.api.arguments import checked_arguments
from ecmare.api.parsed import Parsed
from tests.harness import check_engines, engines
from tests.support import all_texts, require, shared_rows

pytestmark = pytest.mark.pure
GO, PERL = "ecma,re2,rust", "ecma,python,pcre"
SPELLINGS = [
    (r"^(?:[a-z]){0,1}\/\x41$", "", "re2", "search", r"^(?:[a-z]){0,1}\/\x41$"),
    (r"\d+\b", "", "rust", "search", r"[0-9]+(?-u:\b)"),
    (r"^(?<y>a.)$", "is", "pcre", "groups", r"(?is)^(?P<y>a.)\z"),
    (r"\v\u2028", "", "pcre", "search", r"\x0b\N{U+2028}"),
    (r"^[a-z_/-]+\.$", "", GO, "test", r"^[a-z_\/\-]+\.$"),
    (r"^\d$", "", PERL, "search", r"^[0-9]$(?!\n)"),
    ("a", "i", GO, "search", "[Aa]"),
    (r"\u2028\u0100", "", "ecma,python,rust", "search", r"\u2028\u0100"),
    (r"\u0100", "", GO, "search", "Ā"),
    ("^(?!(foo-|bar-))[a-z][a-z0-9]+$", "", "re2", "test", r"^[a-z][\da-z]+$"),
    ("^(?!-)[a-z-]{1,63}(?<!-)$", "", "re2", "search", "^[a-z](?:[a-z-]{0,61}[a-z])?$"),
    (r"(?<!\w)ab(?!\d)", "", "re2", "test", r"(?:^|\W)ab(?:\D|$)"),
    ("^(?!ab)[a-z]{1,63}$", "", "rust", "test", "^(?:[a-z]|(?:[b-z][a-z]|a[ac-z])[a-z]{0,61})$"),
    ("^a{0,2048}$", "", "re2", "search", "^a{0,1000}a{0,1000}a{0,48}$"),
    ("(?:a{400}b){3}", "", "re2", "search", "(?:a{400}b){2}a{400}b"),
]


@pytest.mark.parametrize(("pattern", "flags", "names", "by", "written"), SPELLINGS)
def test_a_spelling(pattern, flags, names, by, written):
    made = ecmare.translate(pattern, flags + "u", target=names.split(","), by=by)
    assert (made.pattern, made.flags, made.answer) == (written, "u" * ("ecma" in names), PROOF)


@pytest.mark.parametrize(
    ("pattern", "name", "by", "words"),
    [
        ("(?=ab)..", "re2", "search", 'by="test" may remove it'),
        (r"^(?=.*\d)(?=.*[a-z]).{8,64}$", "rust", "test", "reasonable size"),
        (r"(a)\1", "re2", "test", "RE2 cannot express a backreference"),
        ("a{200000}", "re2", "search", "far more than 1,000"),
        (r"\p{L}{999}", "rust", "search", "limit on a pattern's size"),
        ("(?:ab){1,30000}", "pcre", "search", "limit on a pattern's size"),
        ("a$", ("ecma", "re2", "pcre"), "test", "cannot express this anchor"),
        ("a", ("ecma", "ere"), "test", "port to it alone"),
    ],
)
def test_a_refusal_gives_its_reason(pattern, name, by, words):
    with pytest.raises(ecmare.UnsupportedError, match=words):
        ecmare.translate(pattern, "u", target=name, by=by)


@pytest.mark.parametrize(
    "options",
    [{"target": ()}, {"target": ("re2", "go")}, {"by": "x"}, {"by": "test", "groups": True}],
)
def test_bad_arguments(options):
    with pytest.raises(ecmare.Error):
        ecmare.translate("a", **{"target": "re2", **options})


def test_the_answer_covers_every_target():
    assert ecmare.translate("(?:(a)|b)+", "u", target="ecma", by="groups").answer == PROOF
    made = ecmare.translate("(?:(a)|b)+", "u", target=("ecma", "re2"), by="groups")
    assert made.answer == ecmare.Answer("ab", True)


@pytest.mark.parametrize(
    ("pattern", "source", "by", "is_proved"),
    [
        ("(?:a||b)*", "re2", "test", True),
        ("(?:a||b)*", "re2", "search", False),
        ("(?:a||b)*", "pcre", "search", True),
        (r"(\d*)+", "rust", "search", True),
        (r"(\d*)+", "rust", "groups", False),
        ("(|a){1,3}", "pcre", "groups", False),
        (r"\B", "re2", "test", False),
        ("x.*b|x.*c", "rust", "search", False),
        ("x.*b|x.*c", "re2", "search", True),
        ("x.*b|y.*c", "rust", "search", True),
    ],
)
def test_no_proof_where_the_engine_has_a_rule_of_its_own(pattern, source, by, is_proved):
    made = ecmare.translate(pattern, source=source, target="python", by=by)
    assert (made.answer == PROOF) == is_proved


@pytest.mark.parametrize("pattern", ["[/-]", "[(|{]", "[a&&b!!]", r"[\w-]", "[^-a-c-e]", "[+--]"])
@pytest.mark.parametrize("source", ["ecma", "re2"])
def test_javascript_with_u_serves_under_v(pattern, source):
    made = ecmare.translate(pattern, "u", source=source, target="ecma")
    both = (ecmare.compile(made.pattern, flags) for flags in "uv")
    assert (made.answer, ecmare.distinguish(*both)) == (PROOF, PROOF)


def test_a_result_means_the_same_in_every_python():
    made = ecmare.translate("[𐐀a]", "iu", target="python")
    assert re.findall(made.pattern, "𐐀𐐨aAb") == [*"𐐀𐐨aA"]
    # This letter, of Unicode 16, is unknown to Python 3.11.
    assert re.match(ecmare.translate(r"\p{L}", "u", target="python").pattern, "\ua7cb")
    assert r"\B" not in ecmare.translate(r"\B", source="python", target="python").pattern
    assert ecmare.translate("[[:word:]]", source="ere", target="bre").pattern == "[[:alnum:]_]"


def test_large_counts_without_u_get_a_witness_for_little_work():
    shares = []
    parsed = Parsed.read(checked_arguments("a.{0,100}?b.{0,100}?c"))
    made = port(parsed, target_named("python"), "search", Effort(shares.append))
    assert made.rivals.differ_on(made.translation.answer.witness)
    assert len(shares) < 5000


@pytest.mark.slow
def test_the_spellings_on_the_engines():
    require(all(map(find_spec, engines.MODULES.values())), "the extra `ci`")
    texts = [*all_texts("ab1-/\n", 4), "\v\u2028", "\u2028Ā", "a" * 2048, "a" * 2049]
    for pattern, flags, names, by, _ in SPELLINGS:
        made = ecmare.translate(pattern, flags + "u", target=(names := names.split(",")), by=by)
        assert check_engines.contradiction(pattern, flags + "u", made, names, by, texts) is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "names", "by"),
    [("schema", GO, "test"), ("schema", PERL, "test")]
    + [("real", name, "search") for name in engines.MODULES],
)
def test_a_sample_of_real_patterns_on_the_engines(file, names, by):
    require(all(map(find_spec, engines.MODULES.values())), "the extra `ci`")
    rows = shared_rows(f"vectors/{file}-patterns.jsonl")[::5]
    kinds = [
        kind for row in rows if (kind := check_engines.of_a_real_one(row, names.split(","), by))
    ]
    assert [kind for kind in kinds if kind.startswith("!")] == []
    assert kinds.count("is proved") > 0.88 * len(kinds) > 50
