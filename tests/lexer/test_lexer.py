import pickle
import warnings
from random import Random

import pytest

import ecmare
from ecmare import Lexer, Token
from ecmare.fuzz.patterns import Features, random_pattern, random_text
from tests.support import all_texts, python_calls


def kinds_and_texts(rules, text, *rest, **options):
    return [(token.kind, token.text) for token in Lexer(rules, *rest, **options).tokenize(text)]


def test_longest_then_earliest():
    rules = [("key", "if|then"), ("id", "[a-z][a-z0-9]*"), ("space", " +")]
    assert Lexer(rules).tokenize("iffoo if") == [
        Token("id", "iffoo", 0, 5),
        Token("space", " ", 5, 6),
        Token("key", "if", 6, 8),
    ]


def test_a_token_must_let_the_rest_lex():
    assert kinds_and_texts([("x", "ab"), ("y", "a"), ("z", "bc")], "abc") == [
        ("y", "a"),
        ("z", "bc"),
    ]


def test_a_failure_gives_its_place():
    with pytest.raises(ecmare.LexError, match="line 2, column 3") as caught:
        Lexer([("word", r"\w+"), ("space", r"\s")]).tokenize("one\nab$ c")
    assert caught.value.pos == 6


def test_flags_syntaxes_and_groups_within_rules():
    assert kinds_and_texts([("a", "(?<n>(a))+"), ("b", "(?<n>b)")], "AaB", "i") == [
        ("a", "Aa"),
        ("b", "B"),
    ]
    assert kinds_and_texts([("n", "[[:digit:]]+")], "12", syntax="ere") == [("n", "12")]
    comment = [("comment", r"/\*~(.*\*/.*)\*/"), ("other", ".")]
    assert kinds_and_texts(comment, "/*a*/*/", syntax="boolean") == [
        ("comment", "/*a*/"),
        ("other", "*"),
        ("other", "/"),
    ]


def test_edge_cases():
    assert Lexer([]).tokenize("") == Lexer([("a", "a*")]).tokenize("") == []
    assert kinds_and_texts([("any", ".")], "😀", "u") == [("any", "😀")]
    for rules, text in (([], "a"), ([("a", "a*")], "ba"), ([("half", r"\ud83d")], "😀")):
        with pytest.raises(ecmare.LexError, match="line 1, column 1"):
            Lexer(rules).tokenize(text)
    with pytest.raises(ecmare.PatternError, match="rule for broken"):
        Lexer([("broken", "(")])
    with pytest.raises(TypeError, match="pair"):
        Lexer(["ab"])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ecmare.DialectWarning")
def test_tokens_are_those_of_the_posix_value():
    rng, features, lexed = Random(0), Features(depth=1, lookarounds=False), 0
    for _ in range(300):
        patterns = [random_pattern(rng, features) for _ in range(3)]
        text = random_text(rng, features)
        value = ecmare.compile(f"(?:{'|'.join(f'(?:{p})' for p in patterns)})*").parse_tree(text)
        rules = [(str(index), pattern) for index, pattern in enumerate(patterns)]
        if value is None:
            with pytest.raises(ecmare.LexError):
                Lexer(rules).tokenize(text)
        else:
            lexed += 1
            assert kinds_and_texts(rules, text) == [
                (str(v.index), v.flatten()) for v in value.items
            ]
    assert lexed > 100


def warnings_of(patterns, *rest, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        Lexer([(f"r{index}", pattern) for index, pattern in enumerate(patterns)], *rest, **options)
    assert all((w.category, w.filename) == (ecmare.DialectWarning, __file__) for w in caught)
    return [str(each.message) for each in caught]


@pytest.mark.parametrize(
    ("lazy", "text", "tokens"),
    [
        (r"/\*.*?\*/", "/* a */ /* b **/", ["/* a */", " ", "/* b **/"]),
        ("<.+?>", "<>> <a>", ["<>>", " ", "<a>"]),
        (r"""'[^]*?'|"x" """.strip(), "'a' ''", ["'a'", " ", "''"]),
    ],
)
def test_a_lazy_repeat_is_warned_of_with_what_to_write(lazy, text, tokens):
    (warning,) = warnings_of([lazy])
    assert "rule for r0" in warning
    assert "^^^" in warning
    better = warning.rpartition(", write ")[2]
    assert [token for _, token in kinds_and_texts([("a", better), ("b", " ")], text)] == tokens
    assert not warnings_of([better])


def test_only_a_lazy_repeat_that_can_run_on_is_warned_of():
    assert "<[^>]*>" in warnings_of([r"\d+?"])[0]
    assert "[^*/]" in warnings_of([r"/\*.*?\*/"], syntax="ere")[0]
    assert not warnings_of(['"[^"]*?"', "a{2}?", "(?:b+)?c", "d(?=.*?e)"])


@pytest.mark.parametrize(
    ("patterns", "flags", "said"),
    [
        (["[a-z]+", " ", "if|then"], "", "r2 can never win: whatever it matches goes to r0,"),
        (["[a-z]+", r"\bif\b"], "", "r1 can never win"),
        (["a+", "b", "c", "b|aa"], "", "r3 can never win: whatever it matches goes to r0, r1,"),
        (["k", "\u212a"], "iu", "r1 can never win"),
        (["a", "(?=a)|a{0}"], "", "r1 can never win: it matches no text that is not empty"),
        (["if|then", "[a-z]+", "[^]"], "", None),
        (["[^q]", "[^]"], "", None),
        (["a(?!b)", "a"], "", None),
        (["^a", "a"], "", None),
        (["[a-z]+", "(?<=-)1"], "", None),
    ],
)
def test_a_rule_that_can_never_win(patterns, flags, said):
    assert [said in warning for warning in warnings_of(patterns, flags)] == [True] * bool(said)


@pytest.mark.slow
def test_no_rule_that_is_warned_of_ever_wins():
    rng, features, warned = Random(1), Features(depth=1, lookarounds=False), 0
    for _ in range(150):
        patterns = [random_pattern(rng, features) for _ in range(3)]
        useless = [w.split()[3] for w in warnings_of(patterns) if "can never win" in w]
        with warnings.catch_warnings(action="ignore"):
            lexer = Lexer([*((f"r{i}", p) for i, p in enumerate(patterns)), ("other", "[^]")])
        won = {token.kind for text in all_texts("abc ", 3) for token in lexer.tokenize(text)}
        assert set(useless) <= {"r0", "r1", "r2"} - won, patterns
        warned += len(useless)
    assert warned > 50


@pytest.mark.slow
def test_checking_rules_has_a_budget_and_never_raises():
    hard = [
        "[ab]*a[ab]{30}",
        "[ab]*b[ab]{30}",
        "[ab]{31,}",
        "(?:(?:(?:(?:|a){200}){200}){200}){200}",
    ]
    assert 0 < python_calls(lambda: warnings_of(hard[:3])).total() < 5_000_000
    assert len(warnings_of(hard[3:])) == 0


def test_the_warning_is_public():
    warning = pickle.loads(pickle.dumps(ecmare.DialectWarning("x")))
    assert (isinstance(warning, UserWarning), type(warning).__module__) == (True, "ecmare")
