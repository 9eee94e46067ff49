"""The C kernel. It runs the bytecode and tables that Python builds, and is optional."""

from __future__ import annotations

import os


def _is_set(variable: str) -> bool:
    return os.environ.get(variable, "") not in ("", "0")


def _why_it_does_not_load() -> str:
    try:
        import ecmare.kernel.native  # noqa: F401
    except ModuleNotFoundError:
        return "it was not built, as happens where there is no C compiler"
    except ImportError as error:
        return f"it failed to load ({error})"
    return ""


IS_TURNED_OFF = _is_set("ECMARE_NO_KERNEL")
#: Why there is no kernel, or nothing if there is one.
ABSENCE = "ECMARE_NO_KERNEL turns it off" if IS_TURNED_OFF else _why_it_does_not_load()
HAS_KERNEL = not ABSENCE
USES_VECTORS = not _is_set("ECMARE_NO_SIMD")
