import json
from pathlib import Path
from textwrap import dedent

import pytest

from ecmare.audit.reading import read_files


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(text if isinstance(text, bytes) else dedent(text).encode())


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Read some files. Return each pattern and its flags with its methods, and the unread lines."""
    monkeypatch.chdir(tmp_path)

    def run(files):
        write(files)
        reading, found = read_files(list(files)), {}
        for (_, (pattern, flags, _)), uses in reading.uses.items():
            methods = found.setdefault((pattern, flags) if flags else pattern, set())
            methods |= {use.method for use in uses}
        methods = {key: " ".join(sorted(each)) for key, each in found.items()}
        return methods, sorted(each.line for each in reading.unread)

    return run


@pytest.fixture
def audit(command):
    """Write some files, and return the JSON report on the folder, with the exit code."""

    def run(files, *options):
        write(files)
        done = command("audit", "--json", *options)
        return json.loads(done.out) | {"code": done.code}

    return run
