"""The C kernel. It runs the bytecode and tables that Python builds, and is optional."""

from __future__ import annotations

import os


def _is_set(variable: str) -> bool:
    return os.environ.get(variable, "") not in ("", "0")


def _is_built() -> bool:
    try:
        import ecmare.kernel.native  # noqa: F401
    except ImportError:
        return False
    return True


HAS_KERNEL = not _is_set("ECMARE_NO_KERNEL") and _is_built()
USES_VECTORS = not _is_set("ECMARE_NO_SIMD")
