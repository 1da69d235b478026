"""Compiles the searches into the wheel, so that the first solve after `pip install` doesn't wait for the compiler.

They suit the machine that builds the wheel. On another they are compiled again; HATCH_BUILD_NO_HOOKS=1 leaves them out.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

CACHE = "engine/methods/kernel_cache"


class CompileSearches(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            return
        # In a copy, so that the wheel gets nothing left over from earlier versions.
        copy = Path(self._scratch.name)
        shutil.copytree(Path(self.root, "engine"), copy / "engine", ignore=shutil.ignore_patterns("kernel_cache"))
        if subprocess.call([sys.executable, "-m", "engine.methods.compiled"], cwd=copy) == 0:
            build_data["force_include"][str(copy / CACHE)] = CACHE
        else:
            self.app.display_warning("The searches could not be compiled; `tankline compile` does it later.")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
