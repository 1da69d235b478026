"""python -m installer build|check windows|linux"""

import argparse
import subprocess
import sys
from pathlib import Path

from installer.linux import build as linux_build
from installer.linux import check as linux_check
from installer.tools import REPOSITORY, InstallerError
from installer.windows import build as windows_build
from installer.windows import check as windows_check


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m installer", description="Run it on Debian 12, x86-64.")
    parser.add_argument("step", choices=("build", "check"), help="check installs and tries what build has made")
    parser.add_argument("system", choices=("windows", "linux"))
    parser.add_argument("--folder", type=Path, default=REPOSITORY / "build", help="for the result and cached parts")
    parser.add_argument("--over", type=Path, help="an earlier installer, for `check windows` to upgrade from")
    arguments = parser.parse_args()
    steps = {
        ("build", "windows"): windows_build.build,
        ("build", "linux"): linux_build.build,
        ("check", "windows"): lambda folder: windows_check.check(folder, arguments.over),
        ("check", "linux"): linux_check.check,
    }
    arguments.folder.mkdir(parents=True, exist_ok=True)
    try:
        steps[arguments.step, arguments.system](arguments.folder.resolve())
    except (InstallerError, subprocess.SubprocessError) as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
