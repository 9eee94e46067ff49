from random import Random

import pytest

import ecmare
from ecmare import Lexer, Token
from tools.generate import Features, random_pattern, random_text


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
