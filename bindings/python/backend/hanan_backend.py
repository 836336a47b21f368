"""Maturin's build backend, with what HiGHS needs: pip also fetches cmake and libclang if the machine lacks them.

scripts/env.sh does the same for cargo.
"""

import glob
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import maturin

_LIBCLANG_PLACES = ("/usr/lib/llvm-*/lib/libclang.so*", "/usr/lib*/libclang.so*")


def _has_libclang() -> bool:
    return "LIBCLANG_PATH" in os.environ or sys.platform == "darwin" or any(map(glob.glob, _LIBCLANG_PLACES))


def get_requires_for_build_wheel(config_settings: Any = None) -> list[str]:
    needs = list(maturin.get_requires_for_build_wheel(config_settings))
    needs += [] if shutil.which("cmake") else ["cmake>=3.24,<5"]
    return needs + ([] if _has_libclang() else ["libclang>=16,<19"])


get_requires_for_build_editable = get_requires_for_build_wheel


def __getattr__(hook: str) -> Any:
    """The other hooks are maturin's own."""
    if hook in ("build_wheel", "build_editable"):
        _use_fetched_libclang()
    return getattr(maturin, hook)


def _use_fetched_libclang() -> None:
    package = importlib.util.find_spec("clang")
    if _has_libclang() or package is None or package.origin is None:
        return
    os.environ["LIBCLANG_PATH"] = str(Path(package.origin).with_name("native"))
    # The wheel has no stddef.h; the C++ compiler does.
    headers = subprocess.check_output([os.environ.get("CXX", "c++"), "-print-file-name=include"], text=True)
    os.environ["BINDGEN_EXTRA_CLANG_ARGS"] = f"-isystem {headers.strip()}"
