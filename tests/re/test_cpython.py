"""The interpreter's own tests, of `re` and of its users."""

from importlib.util import find_spec

import pytest

from tests.support import needs_kernel, python, require

USERS = {
    "textwrap tokenize fnmatch glob string shlex difflib gettext": 250,
    "configparser json csv tomllib strptime": 600,
    "email htmlparser http_cookies urlparse ipaddress fractions": 1900,
    "argparse optparse": 1700,
}


def passed(tmp_path, *arguments):
    require(find_spec("test") and find_spec("test.test_re"), "the interpreter's package of tests")
    done = python("-m", "tests.harness.cpython_suite", *arguments, cwd=tmp_path)
    assert done.returncode == 0, done.stderr.decode()[-6000:]
    return int(done.stdout.split()[-1])


@needs_kernel
@pytest.mark.pure
def test_the_tests_of_re(tmp_path):
    assert passed(tmp_path, "test_re") > 150


@needs_kernel
@pytest.mark.slow
@pytest.mark.parametrize("names", USERS)
def test_the_users_of_re_after_install(tmp_path, names):
    modules = [f"test_{name}" for name in names.split()]
    assert passed(tmp_path, "--install", *modules) > USERS[names]
