import gc
import io
import sys
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from ecmare.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The oracles make many small objects, so at its default threshold the cycle collector slows the suite.
gc.set_threshold(50_000)


@dataclass
class Finished:
    code: int
    out: str
    err: str


@pytest.fixture
def command(capfd, monkeypatch, tmp_path):
    """Run `ecmare ...` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*argv, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        code = main([str(word) for word in argv])
        return Finished(code, *capfd.readouterr())

    return run
