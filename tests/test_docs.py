"""Every example in the manual is run, and gives the output shown."""

import doctest
import re
import shlex

import pytest

from tests.support import ROOT, python

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    for page in PAGES:
        found = re.findall(
            rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S
        )
        yield from (pytest.param(block, id=f"{page.stem}-{n}") for n, block in enumerate(found, 1))


def test_the_examples_are_found():
    """pytest only skips a test that has no parameters, as each would if the fences were respelt."""
    assert len(list(blocks("pycon"))) > 10
    assert len(list(blocks("console"))) > 6
    assert list(blocks("python"))


@pytest.mark.parametrize("block", list(blocks("pycon")))
def test_python_sessions(block):
    import ecmare

    test = doctest.DocTestParser().get_doctest(block, {"ecmare": ecmare}, "example", None, None)
    results = doctest.DocTestRunner().run(test)
    assert (results.failed, results.attempted > 0) == (0, True)


@pytest.mark.parametrize("block", list(blocks("console")))
def test_commands(block, tmp_path):
    """`$ cat FILE` shows a file that later commands read, so here it writes one.

    Each command gets its own process: a union prints in the order in which its terms were first made.
    """
    assert block.startswith("$ ")
    for entry in re.split(r"^\$ ", block, flags=re.M)[1:]:
        line, _, expected = entry.partition("\n")
        program, *argv = shlex.split(line)
        if program == "cat":
            (tmp_path / argv[0]).write_text(expected, encoding="utf-8")
        else:
            done = python("-m", program, *argv, cwd=tmp_path, env={"PYTHONUTF8": "1"})
            assert (done.stderr + done.stdout).decode() == expected


@pytest.mark.packaging
@pytest.mark.parametrize("block", list(blocks("python")))
def test_the_dask_recipe_on_a_local_cluster(block, tmp_path):
    (tmp_path / "logs").mkdir()
    for number in range(3):
        (tmp_path / "logs" / f"{number}.log").write_text("GET /a 200\nGET /b 404\nGET /b 500\n")
    (tmp_path / "recipe.py").write_text(block)
    done = python("recipe.py", cwd=tmp_path)
    assert done.stdout.strip() == b"[('/b', 6)]", done.stderr


def without_blocks(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)


def links(page):
    """Return the file and the anchor of each link into the project. Either may be empty."""
    prose = re.sub(r"`[^`\n]*`", "", without_blocks(page))
    return re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose)


def anchors(page):
    """Return the anchor that GitHub gives to each heading."""
    headings = re.findall(r"^#+ (.*)", without_blocks(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_links_are_found():
    assert sum(bool(anchor) for page in PAGES for _, anchor in links(page)) > 10


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for name, anchor in links(page):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"
