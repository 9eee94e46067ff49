import itertools
import re

import pytest

from ecmare.audit.code.folding import Folder


@pytest.mark.parametrize(
    "source",
    [
        "import re\nre.match('a', s)",
        "import re as rx\nrx.match(pattern='a', string=s)",
        "from re import match as m\nm('a', s)",
        "from re import *\nmatch('a', s)",
        "import ecmare.re as re\nre.match('a', s)",
        "import ecmare\necmare.re.match('a', s)",
        "from ecmare import re\nre.compile('a').match(s)",
        "import re\nc = re.compile\nm = c('a').match",
        "try:\n import re2 as re\nexcept ImportError:\n import re\nre.match('a', s)",
        "import re\nP = re.compile('a')\ndef f(s): return re.match(P, s)",
        "import re\ndef f(s, p=re.compile('a')): return p.match(s)",
        "import re\ndef f(p, s): return p.match(s)\nf(re.compile('a'), s)",
        "import re\ndef made(p): return re.compile(p) if p else None\nmade('a').match(s)",
        "import re\nP = None\ndef a():\n global P\n P = re.compile('a')\ndef b(): P.match(s)",
        "import re\nclass A:\n P = re.compile('a')\n def f(self): self.P.match(s)",
        "import re\nclass A:\n def f(self): self.p = re.compile('a')\ndef g(x): x.p.match(s)",
        "import re\nclass A:\n def f(self): self.p.match(s)\nclass B(A):\n p = re.compile('a')",
        "import re\nT = {'k': re.compile('a')}\nT[key].match(s)",
        "import re\nif (p := re.compile('a')): p.match(s)",
    ],
)
def test_a_pattern_is_followed_to_its_call(read, source):
    assert read({"a.py": source})[0] == {"a": "match"}


@pytest.mark.parametrize(
    "expression",
    [
        "A + 'c' * 2",
        "'%s|%d' % (A, 3)",
        "'%(x)s' % {'x': A}",
        "'%(A)s' % globals()",
        "f'{A}{{2}}{N:>3}{A!r}'",
        "'{0}{x}'.format(A, x=N)",
        "'|'.join(map(re.escape, WORDS))",
        "'|'.join(re.escape(w) + s for w in WORDS for s in 'xy')",
        "'|'.join(sorted(WORDS, key=len, reverse=True))",
        "'|'.join('(?P<%s>%s)' % pair for pair in TABLE.items())",
        "group(A, group('x', *WORDS))",
        "string.digits[:3] + chr(97).upper()",
        "WORDS[-1].replace('.', '-').encode()",
        "+".join(["A"] * 1500),
    ],
    ids=lambda expression: expression[:30],
)
def test_constants_fold_to_what_python_makes_of_them(read, expression):
    names = {}
    prelude = """if True:
        import re, string
        A, N = 'a', 2
        A += 'b'
        WORDS = ['+']
        WORDS.append('a.b')
        TABLE = {'x': A, 'y': 'c'}
        def group(*parts): return '(' + '|'.join(parts) + ')'\n"""
    exec(prelude, names)
    found = read({"a.py": f"{prelude}        re.search({expression}, s)"})
    assert found == ({eval(expression, names): "search"}, [])


def test_each_function_has_its_method_and_its_place_for_flags(read):
    source = """
        import re
        from re import VERBOSE
        F = re.I | re.M
        re.sub('a', r, s, 0, F)
        re.split('b', s, flags=VERBOSE)
        re.fullmatch('c', s, re.S + re.A)
        re.sub('d', r, s, count=1)
        re.compile(b'e').findall(s)
        re.compile('f')
    """
    assert read({"a.py": source})[0] == {
        ("a", "im"): "finditer",
        ("b", "x"): "finditer",
        ("c", "as"): "fullmatch",
        "d": "search",
        b"e": "finditer",
        "f": "",
    }


def test_a_name_means_what_it_was_last_given(read):
    source = """
        import re
        p = re.compile('a')
        p.match(s)
        p = re.compile('b')
        def f(flag):
            if flag:
                p = re.compile('c')
            else:
                p = re.compile('d')
                p.search(s)
            p.fullmatch(s)
        def g(re):
            re.compile('e')
            p.sub(r, s)
        class A:
            q = re.compile('f')
            def f(self): self.q.match(s)
        class B:
            q = re.compile('g')
            def f(self): self.q.search(s)
    """
    assert read({"a.py": source})[0] == {
        "a": "match",
        "b": "finditer",
        "c": "fullmatch",
        "d": "fullmatch search",
        "f": "match",
        "g": "search",
    }


def test_each_row_of_a_table_keeps_its_flags(read):
    source = """
        import re
        TABLE = [('a', re.I), ('b', 0), (unknown(), 0)]
        compiled = []
        for pattern, flags in TABLE:
            compiled.append((re.compile(pattern, flags), 1))
        for each, _ in compiled:
            each.match(s)
        OTHERS = [re.compile(p + '$') for p in {'k': 'c', 'l': 'd'}.values()]
        any(p.search(s) for p in OTHERS)
    """
    found = {("a", "i"): "match", "b": "match", "c$": "search", "d$": "search"}
    assert read({"a.py": source}) == (found, [6])


@pytest.mark.parametrize(
    "source",
    [
        "re.compile(input())",
        "def f(p): re.compile('a' + p)",
        "def f(flags): re.compile('a', flags)",
        "p = ''\nfor x in 'ab': p += x\nre.compile(p)",
        "p = ['a']\nwhile x: p.append('b')\nre.compile('|'.join(p))",
        "re.compile('|'.join(x for x in 'ab' if test(x)))",
        "class A:\n pattern = 'a'\nre.compile(args.pattern)",
        "def f(): return f()\nre.compile(f())",
        "re.compile('a' * 10000000000)",
        "re.compile('%9999999999s' % 'a')",
        "re.compile(f'{1:{9999999999}}')",
        "a = 'aa'\n" + "a = a + a\n" * 60 + "re.compile(a)",
    ],
    ids=lambda source: source[:30],
)
def test_what_cannot_be_known_is_unread_and_not_guessed(read, source):
    assert read({"a.py": f"import re\n{source}"}) == ({}, [source.count("\n") + 2])


def test_constants_and_calls_cross_files(read):
    files = {
        "src/p/__init__.py": "",
        "src/p/a.py": "import re\nWORD = 'w+'\nP = re.compile('a')\nQ = re.compile('b')",
        "src/p/q/__init__.py": "from ..a import P as R\nfrom p import a\nR.match(s)\na.Q.split(s)",
        "src/p/c.py": "import re\nfrom .a import *\nre.search(WORD + '$', s)",
    }
    assert read(files) == ({"a": "match", "b": "finditer", "w+$": "search"}, [])


def test_pygments(read):
    source = """
        import re
        from pygments.lexer import RegexLexer, default, include, words
        class A(RegexLexer):
            name = 'n'
            tokens = {'root': [include('x'), ('a' + name, T), default('x')], 'x': [(r'b', T, '#pop')]}
        class B(A):
            flags = re.I
            tokens = {'root': [(words(('i', 'if'), suffix='!'), T)]}
        class C:
            tokens = {'root': [('c', T)]}
    """
    found = {("an", "m"): "match", ("b", "m"): "match", ("(if|i)!", "i"): "match"}
    assert read({"a.py": source}) == (found, [])


def test_a_text_is_not_unpacked_as_a_row(read):
    source = """
        import re
        for p in ['ab', ('c', 1)]:
            if isinstance(p, tuple):
                p, _ = p
            re.match(p, s)
    """
    assert read({"a.py": source})[0] == {"ab": "match", "c": "match"}


def test_little_work_goes_into_what_is_no_pattern(read, monkeypatch):
    counted, value = itertools.count(), Folder.value
    monkeypatch.setattr(Folder, "value", lambda *args: (next(counted), value(*args))[1])
    branches = "".join(f"if c: s += '{n}'\n" for n in range(30))
    assert read({"a.py": f"s = ''\n{branches}while c: s = s[1:]\ns.split()"}) == ({}, [])
    assert next(counted) < 10_000


def test_a_function_that_a_class_body_calls_is_no_method(read):
    source = """
        import re
        class A:
            def made(text, other): return re.compile(text)
            P = made('a', 'b')
            def use(self, s): self.P.match(s)
    """
    assert read({"a.py": source})[0] == {"a": "match"}


@pytest.mark.parametrize(
    "source",
    [
        "match x:\n case 1 if re.fullmatch('a', x): pass",
        "def f(q: Annotated[str, Q(re.fullmatch('a', x))]): pass",
        "@d(re.fullmatch('a', x))\nclass A: pass",
        "class A(k=re.fullmatch('a', x)): pass",
        "class A:\n @property\n def r(self): return re.compile('a')\nA().r.fullmatch(x)",
        "class R:\n n: int\n p: object\nr = R(1, re.compile('a'))\ndef f(r): r.p.fullmatch(x)",
        "class R:\n p: str = 'a'\nre.fullmatch(R().p, x)",
        "class R:\n p: str\nre.fullmatch(R(p='a').p, x)",
        "from dataclasses import field\nclass R:\n p: object = field(default_factory=lambda: "
        "re.compile('a'))\nR().p.fullmatch(x)",
        "class P(Enum):\n A = re.compile('a')\nP.A.value.fullmatch(x)",
        "f = functools.partial(re.fullmatch, 'a')",
        "class R:\n def __init__(s, p): s.r = re.compile(p)\nR('a').r.fullmatch(x)",
    ],
)
def test_other_places_and_ways(read, source):
    assert read({"a.py": f"import re\n{source}"})[0] == {"a": "fullmatch"}


def test_a_scanner(read):
    source = "import re\nre.Scanner([('a', f), ('b', None)], re.I)"
    assert read({"a.py": source}) == ({("a", "i"): "match", ("b", "i"): "match"}, [])


def test_django(read):
    source = """
        import re
        from django.core import validators
        from django.urls import include, re_path
        validators.RegexValidator(regex='a', flags=re.I)
        validators.RegexValidator(re.compile('b'))
        class V(validators.RegexValidator):
            regex = 'c'
        urlpatterns = [re_path('d$', view), re_path('e', include('x'))]
    """
    found = {("a", "i"): "search", "b": "search", "c": "search", "d$": "fullmatch", "e": "search"}
    assert read({"a.py": source}) == (found, [])


def test_django_matches_a_route_as_is_assumed():
    from django.urls.resolvers import RegexPattern

    assert RegexPattern("d$", is_endpoint=True).match("ad") is None
    assert RegexPattern("d", is_endpoint=True).match("ad")
    assert re.search("d$", "ad")
