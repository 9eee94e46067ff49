import os
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

import ecmare
from ecmare.fuzz.patterns import Features
from ecmare.syntax.dialects import parse
from ecmare.syntax.ecma import regexp_tree_server
from ecmare.syntax.ecma.regexp_tree import _Converter
from ecmare.syntax.ecma.regexp_tree_server import server
from ecmare.syntax.notation import as_data
from tests.support import cases, require, require_node, shared_rows


@pytest.fixture(autouse=True)
def _installed():
    require_node()
    require((regexp_tree_server.FOLDER / "node_modules").is_dir(), "`npm install` in parser/")


@pytest.fixture
def fresh_server():
    server.stop()
    ecmare.purge()
    yield
    server.stop()


def converted(native):
    """Return regexp-tree's tree as converted, before it is held against the native one."""
    converter = _Converter(native)
    return converter.disjunction(server.ask(converter.literal)["tree"], 0, len(native.source))


@pytest.mark.parametrize(
    ("pattern", "flags"),
    [
        ("", ""),
        ("a|(b||(?:c))|", ""),
        (r"^(?<n>a{2}b{3,}?c{4,5})*\1\k<n>$", ""),
        (r"(?=a)(?!b)(?<=c)(?<!d)\b\B.", ""),
        (r"[^a-c\d\b\-][]\x41\u0041\cA\0\n\/", ""),
        (r"\p{Lu}\P{sc=Greek}\u{1F600}\ud83d\ude00", "u"),
        # Repairs.
        ("a/b\n", ""),
        ("😀+[😀]", "u"),
        ("😀+", ""),
        (r"\12\c!", ""),
        (r"\1\k<n>(?<n>a)", ""),
        pytest.param("|".join(["ab"] * 3000), "", id="many alternatives"),
    ],
)
def test_its_tree_is_the_native_one_with_the_same_positions(pattern, flags):
    native = parse(pattern, flags)
    assert as_data(converted(native)) == as_data(native.root)


def accepted(pairs):
    count = 0
    for pattern, flags in pairs:
        flags = "".join(sorted(flags))
        try:
            theirs = parse(pattern, flags, parser="regexp-tree")
        except ecmare.UnsupportedError:
            continue
        assert as_data(theirs.root, spans=False) == as_data(parse(pattern, flags).root, spans=False)
        count += 1
    return count


def test_generated_patterns():
    pairs = [case[:2] for case in cases(500, Features(backreferences=True))]
    # Of what these hold, it lacks only Annex B's quantified lookahead, which the u flag forbids.
    assert accepted(pairs) == sum(ecmare.is_valid(pattern, "u") for pattern, _ in pairs) > 400


def test_the_patterns_of_the_exec_vectors():
    rows = shared_rows("vectors/test262-exec.jsonl.gz")
    assert accepted({(row["pattern"], row["flags"]) for row in rows}) >= 1250


@pytest.mark.parametrize(
    ("pattern", "flags"), [("(?i:a)", ""), (r"[\w--\d]", "v"), (r"\400", ""), (r"[\c1]", "")]
)
def test_what_it_cannot_read_rightly_is_refused(pattern, flags):
    with pytest.raises(ecmare.UnsupportedError, match='parser="native"'):
        ecmare.compile(pattern, flags, parser="regexp-tree")


def test_what_it_would_wrongly_accept_is_still_an_error():
    with pytest.raises(ecmare.PatternError):
        ecmare.compile(r"\k<a>", "u", parser="regexp-tree")


@pytest.mark.usefixtures("fresh_server")
def test_one_process_serves_and_is_replaced_if_it_dies():
    assert ecmare.search("a+", "baa", parser="regexp-tree")[0] == "aa"
    first = server.process
    ecmare.compile("b", parser="regexp-tree")
    assert server.process is first
    first.kill()
    first.wait()
    assert ecmare.search("c", "c", parser="regexp-tree")


@pytest.mark.usefixtures("fresh_server")
def test_each_missing_piece_says_what_to_do(monkeypatch, tmp_path):
    script = (regexp_tree_server.FOLDER / "server.js").read_text()
    monkeypatch.setattr(regexp_tree_server, "FOLDER", tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NODE_PATH", raising=False)
    for source, advice in ((script, "npm install"), ("process.exit(1)", "died")):
        (tmp_path / "server.js").write_text(source)
        with pytest.raises(ecmare.UnsupportedError, match=advice):
            ecmare.compile("a", parser="regexp-tree")
    (tmp_path / "server.js").write_text("setInterval(() => {}, 1000)")
    monkeypatch.setattr(regexp_tree_server, "GRACE", 0.01)
    with pytest.raises(ecmare.MatchTimeout):
        ecmare.compile("a", parser="regexp-tree", timeout=0.2)
    monkeypatch.setenv("ECMARE_NODE", os.fspath(tmp_path / "absent"))
    with pytest.raises(ecmare.UnsupportedError, match=r"install Node\.js"):
        ecmare.compile("a", parser="regexp-tree")


@pytest.fixture
def slow_start(monkeypatch, tmp_path, fresh_server):
    """The server does not start to read until the returned function is called."""
    gate, real = tmp_path / "gate", regexp_tree_server.FOLDER / "server.js"
    (tmp_path / "server.js").write_text(f"""
        const timer = setInterval(() => {{
          if (require("fs").existsSync({str(gate)!r})) clearInterval(timer), require({str(real)!r});
        }}, 5);""")
    monkeypatch.setattr(regexp_tree_server, "FOLDER", tmp_path)
    monkeypatch.setattr(regexp_tree_server, "GRACE", 600)
    return gate.touch


def test_a_timeout_spares_a_server_that_is_starting(slow_start):
    while server.process is None:
        with pytest.raises(ecmare.MatchTimeout):
            ecmare.compile("a", parser="regexp-tree", timeout=0.05)
    first = server.process
    slow_start()
    assert ecmare.search("b+", "abb", parser="regexp-tree")[0] == "bb"
    assert server.process is first


def test_a_timeout_ends_the_wait_for_another_threads_answer(slow_start):
    with ThreadPoolExecutor(1) as pool:
        patient = pool.submit(ecmare.compile, "a", parser="regexp-tree")
        while server.process is None:
            Event().wait(0.01)
        with pytest.raises(ecmare.MatchTimeout):
            ecmare.compile("b", parser="regexp-tree", timeout=0.05)
        slow_start()
        assert patient.result().search("a")
