"""ecmare leaves the process that hosts it as it found it, whatever that process does."""

import gc
import os
import sys
import weakref
from importlib.util import find_spec
from pathlib import Path

import pytest

import ecmare
from tests.support import EVERY_ENGINE, needs_kernel, python

#: Uses each part that is loaded on demand. Its matches and errors must be this copy's.
EXERCISE = r"""
def exercise(ecmare):
    def raises(error, call):
        try:
            call()
        except error as caught:
            return str(caught)
        raise AssertionError(error)

    for engine in ("auto", "spec", "derivative", "llmatch"):
        match = ecmare.search("(a|ab)😀?", "ab😀", semantics="posix", syntax="ere", engine=engine)
        assert isinstance(match, ecmare.Match) and match[1] == "ab", engine
    assert ecmare.search("(a|ab)", "ab", engine="spec")[1] == "a"
    assert ecmare.search("a+&~a", "aa", syntax="boolean", semantics="posix")[0] == "aa"
    assert ecmare.sub(".", r"<\g<0>>", "😀", flags="u") == "<😀>"
    assert ecmare.RegExp("(?<n>a)").exec("ba").groups == {"n": "a"}
    assert ecmare.compile("a|b").parse_tree("b").flatten() == "b"
    assert ecmare.compare("a|ab", "ab").cause.sentence
    assert ecmare.find_divergence("a|ab").witness == "ab"
    assert ecmare.Lexer([("a", "a")]).tokenize("a") == [ecmare.Token("a", "a", 0, 1)]
    assert ecmare.compile("ab").could_match("a")
    assert ecmare.translate(r"\d$", source="python", target="ecma").answer.proved
    assert ecmare.escape(".") == r"\."
    assert "Python" in raises(ecmare.PatternError, lambda: ecmare.compile("(?P<n>a)"))
    raises(ecmare.PatternError, lambda: ecmare.RegExp("("))
    endless = r"^(a|a?)*(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6b"
    raises(ecmare.MatchTimeout, lambda: ecmare.search(endless, "a" * 99 + "!b", timeout=0.05))
"""


def succeeds(script, **options):
    done = python("-c", script, **options)
    assert (done.returncode, done.stderr.decode()) == (0, "")
    return done.stdout.decode()


@pytest.mark.parametrize(
    "script",
    [
        """
with patch.dict(sys.modules):
    import ecmare as first
    exercise(first)
import ecmare as second
assert first is not second
for each in (first, second, first):
    exercise(each)
assert sys.modules["ecmare"] is second
""",
        """
import ecmare as first
exercise(first)
with patch.dict(sys.modules):
    for name in [name for name in sys.modules if name.startswith("ecmare")]:
        del sys.modules[name]
    import ecmare as second
    exercise(second)
    exercise(first)
exercise(second)
exercise(first)
""",
        """
import ecmare
with patch.dict(sys.modules):
    ecmare.search("a", "a", engine="derivative")
exercise(ecmare)
""",
    ],
    ids=["dropped", "hidden", "partly dropped"],
)
def test_a_second_import_works_and_the_first_keeps_what_it_has_loaded(script):
    succeeds(f"import sys\nfrom unittest.mock import patch\n{EXERCISE}{script}")


@pytest.mark.skipif(not find_spec("_testcapi"), reason="needs CPython's test module")
def test_subinterpreters():
    inner = f"{EXERCISE}\nimport ecmare\nexercise(ecmare)\nassert ecmare.HAS_KERNEL is {ecmare.HAS_KERNEL}"
    run = f"assert _testcapi.run_in_subinterp({inner!r}) == 0\n"
    succeeds(f"import _testcapi\n{run}{inner}\n{run}exercise(ecmare)")


@needs_kernel
def test_matching_loads_none_of_the_slow_modules_of_the_standard_library():
    script = f"""if True:
        import sys
        sys.path[:0] = [{str(Path(ecmare.__file__).parents[1])!r}]
        import ecmare.re
        assert ecmare.search(r"\\w", "é", "i") is None and ecmare.re.search(r"(?i)\\w", "é")
        print(*sys.modules)
    """
    loaded = python("-S", "-c", script).stdout.decode().split()
    assert "ecmare.re" in loaded
    assert not {"contextlib", "dataclasses", "importlib", "inspect", "typing"} & {*loaded}


def test_the_collector_is_never_touched():
    script = r"""if True:
        import gc
        del gc.disable, gc.enable, gc.freeze, gc.set_threshold, gc.collect
        import ecmare
        assert ecmare.findall(r"\p{RGI_Emoji}", "a👍🏽" * 100, "v")
        assert ecmare.search("|".join(map(str, range(10_000))), "x9" * 100_000)
    """
    succeeds(script)


class Text(str):
    pass


@pytest.mark.parametrize(("semantics", "engine"), EVERY_ENGINE)
def test_a_text_that_holds_its_own_results_is_collected(semantics, engine):
    options = {"semantics": semantics, "engine": engine}
    pattern, regexp = ecmare.compile("(a|ab).", **options), ecmare.RegExp("(a).", "g", **options)
    text = Text("ab😀" * 400)
    text.found = pattern.search(text), pattern.finditer(text), regexp.exec(text)
    text.more = next(text.found[1]), next(regexp.match_all(text)), text.found[0].span_utf16(1)
    alive = weakref.ref(text)
    del text
    gc.collect()
    assert alive() is None


@pytest.mark.parametrize(("semantics", "engine"), EVERY_ENGINE)
def test_no_ascii_text_is_kept(semantics, engine):
    text = "ab" * 100 + engine
    before = sys.getrefcount(text)
    ecmare.search("(a)b", text, semantics=semantics, engine=engine).span_utf16(1)
    gc.collect()
    assert sys.getrefcount(text) == before


WITHOUT_KERNEL = """if True:
    import sys, warnings
    sys.modules["ecmare.kernel.native"] = None
    import ecmare
    from ecmare.cli.main import main
    with warnings.catch_warnings(record=True, action="always") as caught:
        ecmare.compile("a"), ecmare.compile("b"), ecmare.Lexer([("c", "c")])
    print([(each.category.__name__, each.filename) for each in caught])
    main(["--version"])
"""


def test_a_missing_kernel_is_reported_once_unless_it_was_turned_off():
    warned, version = succeeds(WITHOUT_KERNEL, env={"ECMARE_NO_KERNEL": "0"}).splitlines()
    assert warned == "[('RuntimeWarning', '<string>')]"
    assert "without the C kernel" in version
    assert "not built" in version
    warned, version = succeeds(WITHOUT_KERNEL, env={"ECMARE_NO_KERNEL": "1"}).splitlines()
    assert (warned, "ECMARE_NO_KERNEL" in version) == ("[]", True)


@needs_kernel
def test_with_the_kernel_the_version_stands_alone(command):
    assert command("--version").out == f"ecmare {ecmare.__version__}\n"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_fork_waits_for_a_part_that_is_being_loaded():
    script = """if True:
        import os, sys, threading, time, warnings, ecmare
        warnings.simplefilter("ignore")
        loading = threading.Event()

        class Slow:
            def find_spec(name, *_):
                if name == "ecmare.derivative.automaton":
                    loading.set()
                    time.sleep(0.2)

        def search():
            return ecmare.search("a", "a", engine="derivative")

        sys.meta_path.insert(0, Slow)
        threading.Thread(target=search).start()
        loading.wait()
        if os.fork() == 0:
            os._exit(not search())
        assert os.wait()[1] == 0
    """
    succeeds(script)
