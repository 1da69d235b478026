"""Tankline itself, added to a runtime with its manual and its compiled searches."""

import os
import shutil
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path

from installer.packages import compile_bytecode
from installer.tools import REPOSITORY, UV, remove, run


def add_tankline(packages: Path, kernels: Path, python: Callable[..., str]) -> None:
    """`python` runs the runtime's own interpreter. `kernels` keeps the compiled searches from build to build."""
    with tempfile.TemporaryDirectory() as folder:
        # The wheel's own hook would compile the searches for this machine, and not for the runtime.
        no_hook = os.environ | {"HATCH_BUILD_NO_HOOKS": "1"}
        run(*UV, "build", "--quiet", "--wheel", "--out-dir", folder, REPOSITORY, env=no_hook)
        unpacked = Path(folder, "unpacked")
        with zipfile.ZipFile(next(Path(folder).glob("*.whl"))) as wheel:
            wheel.extractall(unpacked)
        compile_bytecode(unpacked)
        shutil.copytree(unpacked, packages, dirs_exist_ok=True)
    print("Compiling the searches", flush=True)
    cache = packages / "engine" / "methods" / "kernel_cache"
    if kernels.exists():
        shutil.copytree(kernels, cache)
    with chdir(packages):  # or the compiler's own processes would import the checkout's engine
        python("-m", "engine.methods.compiled", "--portable")
    remove(kernels)
    shutil.copytree(cache, kernels)
