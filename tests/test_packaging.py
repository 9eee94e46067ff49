"""Built packages, installed and run outside the checkout."""

import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

from ecmare.support.nodejs import find_node
from tests.support import ROOT, require

pytestmark = pytest.mark.packaging

EXAMPLES = r"""
import ecmare
print(ecmare.search("a|ab", "ab").group(), ecmare.search("a|ab", "ab", semantics="posix").group())
print(ecmare.search(r"(\p{Lu})\1", "aÉÉ", "u").start(), ecmare.HAS_KERNEL)
"""


def run(*command, cwd, **variables):
    env = {
        k: v
        for k, v in os.environ.items()
        if not k.startswith(("ECMARE_", "PYTEST_", "PYTHONPATH"))
    } | variables
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    """The sdist, and the wheel that is built from it."""
    folder = tmp_path_factory.mktemp("dist")
    run("git", "clone", "--quiet", ROOT, "source", cwd=folder)
    run(sys.executable, "-m", "build", "--outdir", folder, "source", cwd=folder)
    return folder


def pip(scripts, *arguments, **variables):
    """Run this environment's pip on another, as to give that one its own takes seconds."""
    command = sys.executable, "-m", "pip", "--python", scripts / "python", *arguments
    return run(*command, cwd=scripts.parents[1], **variables)


def installed(python, source, folder, *, kernel=True, **variables):
    """Install into a new environment, check the main job there, and return its bin folder."""
    run(python, "-m", "venv", "--without-pip", "env", cwd=folder)
    scripts = folder / "env" / "bin"
    pip(scripts, "install", "--no-cache-dir", "--no-compile", source, **variables)
    assert run(scripts / "python", "-c", EXAMPLES, cwd=folder).split() == [
        "a",
        "ab",
        "1",
        str(kernel),
    ]
    assert "differs" in run(scripts / "ecmare", "compare", "(a|ab)(c|bcd)(d*)", "abcd", cwd=folder)
    return scripts


def test_the_wheel(dist, tmp_path):
    (wheel,) = dist.glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert "ecmare/py.typed" in names
    assert all(name.startswith("ecmare") for name in names)
    ecmare = installed(sys.executable, wheel, tmp_path) / "ecmare"
    run(ecmare, "trace", "a", "a", "--html", "page.html", cwd=tmp_path)
    node = {"ECMARE_NODE": find_node(), "NODE_PATH": str(ROOT / "parser" / "node_modules")}
    assert "Quantified" in run(
        ecmare, "parse", "a+", "--parser", "regexp-tree", cwd=tmp_path, **node
    )
    assert "no answer" not in run(ecmare, "compare", "a", "a", "--engines", cwd=tmp_path, **node)


@pytest.mark.parametrize("version", ["3.12", "3.13", "3.14"])
def test_the_sdist_on_other_pythons_passes_cibuildwheels_test_step(dist, tmp_path, version):
    by_pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")).glob(
        f"versions/{version}.*/bin/python"
    )
    python = next(by_pyenv, None) or shutil.which(f"python{version}")
    require(python, f"Python {version}")
    project = tomllib.loads((dist / "source" / "pyproject.toml").read_text(encoding="utf-8"))
    settings = project["tool"]["cibuildwheel"]
    scripts = installed(python, *dist.glob("*.tar.gz"), tmp_path, **settings["environment"])
    # As there, the tests see only the installed package, these packages and these files.
    pip(scripts, "install", "--no-compile", *settings["test-requires"])
    (tmp_path / "sources").mkdir()
    run("cp", "-r", *settings["test-sources"], tmp_path / "sources", cwd=dist / "source")
    path = f"{scripts}{os.pathsep}{os.environ['PATH']}"
    assert " passed" in run(
        "sh", "-c", settings["test-command"], cwd=tmp_path / "sources", PATH=path
    )


def test_with_no_c_compiler(dist, tmp_path):
    (sdist,) = dist.glob("*.tar.gz")
    broken = {"CC": "no-such-compiler", "ECMARE_REQUIRE_KERNEL": "0"}
    scripts = installed(sys.executable, sdist, tmp_path, kernel=False, **broken)
    assert "without the C kernel" in run(scripts / "ecmare", "--version", cwd=tmp_path)
    broken["ECMARE_REQUIRE_KERNEL"] = "1"
    with pytest.raises(AssertionError, match="no-such-compiler"):
        pip(scripts, "wheel", "--no-deps", "--no-cache-dir", sdist, **broken)


def test_from_a_git_url(tmp_path):
    installed(sys.executable, f"git+{ROOT.as_uri()}", tmp_path)
