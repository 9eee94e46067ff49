"""The HTML pages. Those marked `browser` are opened in headless Chromium."""

import os
import shutil
from pathlib import Path

import pytest

from tests.support import require

TEXT = "</script><img src=x onerror=alert(1)><!--\"'\x1b\ud800&amp;"
PATTERN = "(<|</script>)<?"
SHOWN = TEXT.replace("\x1b", r"\x1b").replace("\ud800", r"\ud800")


@pytest.mark.parametrize("name", ["compare", "trace"])
def test_a_page_is_self_contained_and_escaped(command, name):
    assert command(name, PATTERN, TEXT, "--html", "page.html").code == 0
    source = Path("page.html").read_text(encoding="utf-8")
    assert source.count("</script>") == source.count("<script") == (2 if name == "trace" else 0)
    assert not any(text in source for text in ("<img", "<!--", "://", "<link", "\x1b"))


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    require(program, "Chromium")
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, args=quiet, chromium_sandbox=not is_root
        )


@pytest.fixture
def visit(browser, command):
    page, problems = browser.new_page(), []
    for event in ("pageerror", "dialog", "console"):
        page.on(event, lambda problem: problems.append(problem))

    def visit(*argv):
        assert command(*argv, "--html", "page.html").code == 0
        page.goto(Path("page.html").resolve().as_uri())
        return page

    yield visit
    page.close()
    assert problems == []


@pytest.mark.browser
def test_compare_marks_both_matches_and_the_fault(visit):
    page = visit("compare", PATTERN, TEXT)
    assert page.locator("mark").all_text_contents() == ["<|</script>", "<", "</script><"]
    assert page.locator("code").last.text_content() == SHOWN
    assert (page.locator("tr.differs").count(), page.locator("img").count()) == (2, 0)


@pytest.mark.browser
def test_stepping_through_a_trace(visit):
    page = visit("trace", "(a|ab)c", "abc" + TEXT)
    assert page.text_content("#counter").startswith("1 of ")
    page.click("tr.backtrack")
    assert (page.text_content("#pattern mark"), page.text_content("#text mark")) == ("a|ab", "")
    assert "22.2.2.3.3" in page.text_content("#step")
    page.keyboard.press("ArrowLeft")
    assert (page.text_content("#pattern mark"), page.text_content("#text mark")) == ("c", "a")
    page.click("#last")
    assert (page.text_content("#text mark"), page.text_content("#captures")) == ("abc", '1: "ab"')
    assert page.text_content("#text") == "abc" + SHOWN


@pytest.mark.browser
def test_stepping_through_derivatives(visit):
    page = visit("trace", PATTERN, TEXT, "--semantics", "posix")
    page.click("#next")
    assert "/script>" in page.text_content("#step")
    assert page.text_content("#text mark") == "<"


@pytest.mark.browser
def test_a_switch_makes_a_trace_brief(visit):
    page = visit("trace", "(a|ab)c", "abc")
    page.check("#brief")
    page.click("tr.backtrack")
    assert page.text_content("#step") == 'a|ab gives back "a", and tries the next alternative'
    assert page.text_content("#counter") == "4 of 8"
    page.uncheck("#brief")
    assert "22.2.2.2" in page.text_content("#step")
