"""Sets Tankline up in .venv, from pinned versions, and starts it. It needs nothing but Python 3.11 or later.

python start.py             the window on an example; with no screen, solves the example in the terminal
python start.py test ...    the tests; further arguments go to pytest
python start.py ...         any `tankline` command
"""

import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
EXAMPLE = "refinery"


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Tankline needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    is_test = arguments[:1] == ["test"]
    install(is_test)
    if is_test:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    compile_sources()
    if is_test:
        return call(PYTHON, "-m", "pytest", "-n", "2", "--dist", "worksteal", *arguments[1:], folder=ROOT)
    return tankline(*arguments) if arguments else show_example()


def install(for_tests: bool) -> None:
    make_environment()
    with ThreadPoolExecutor(1) as pool:  # both mostly wait for the network
        libraries = pool.submit(install_qt_libraries)
        # The tests compile what they import as they go, which is a small part of it all.
        install_packages(*([".[test]"] if for_tests else [".", "--compile-bytecode"]))
    libraries.result()


def show_example() -> int:
    if succeeds(PYTHON, "-c", "import main, sys; sys.exit(not main.has_screen())"):
        return tankline("--example", EXAMPLE)
    case, plan = ROOT / "build" / f"{EXAMPLE}.xlsx", ROOT / "build" / f"{EXAMPLE} plan.xlsx"
    say("There is no screen, so the example is solved here.")
    case.parent.mkdir(exist_ok=True)
    if not case.exists():
        tankline("example", EXAMPLE, case)
    return tankline("solve", case, "-o", plan, "--time-limit", "10")


def install_qt_libraries() -> None:
    from resources.system_libraries import missing_packages

    if sys.platform == "linux" and (packages := missing_packages()):
        install_system_packages(packages, "the window")


def install_system_packages(packages: list[str], purpose: str) -> None:
    """As root, or where sudo asks for no password. Otherwise it says what to run."""
    if shutil.which("apt-get") is None:
        say(f"For {purpose}, install what Debian calls: {' '.join(packages)}")
        return
    sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    if succeeds(*sudo, "true"):
        say(f"Installing {' '.join(packages)} for {purpose}.")
        step(*apt, "update")
        if step(*apt, "install", "-y", "--no-install-recommends", *packages):
            return
    say(f"For {purpose}, run: sudo apt-get update && sudo apt-get install -y {shlex.join(packages)}")


def make_environment() -> None:
    if succeeds(PYTHON, "-c", "import pip"):
        return
    if sys.platform == "linux" and not succeeds(sys.executable, "-c", "import ensurepip"):
        install_system_packages([f"python3.{sys.version_info.minor}-venv"], "Python's environments")
    say(f"Making the environment {VENV}.")
    if not step(sys.executable, "-m", "venv", "--clear", VENV):
        sys.exit("The environment could not be made; the lines above say why.")


def install_packages(project: str, *uv_options: str) -> None:
    pins = (ROOT / "constraints.txt").read_text(encoding="utf-8")
    wanted = repr((project, ROOT, pins, (ROOT / "pyproject.toml").read_bytes()))
    stamp = VENV / f"installed-{hashlib.sha256(project.encode()).hexdigest()[:8]}"
    digest = hashlib.sha256(wanted.encode()).hexdigest()
    if stamp.exists() and stamp.read_text(encoding="ascii") == digest:
        return
    say("Installing the pinned packages.")
    pinned = ["-c", "constraints.txt", "-e", project]
    pip, uv = [PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check"], [PYTHON, "-m", "uv", "pip"]
    # uv is many times faster, but only pip reads pip's settings for a company's mirror.
    is_done = step(*pip, *re.findall(r"^uv==\S+", pins, re.MULTILINE)) and step(
        *uv, "install", "-q", "--python", PYTHON, *uv_options, "-b", "constraints.txt", *pinned
    )
    if not (is_done or step(*pip, *pinned)):
        sys.exit("The packages could not be installed; the lines above say why.")
    stamp.write_text(digest, encoding="ascii")


def compile_sources() -> None:
    # Where Python is told to write no bytecode, each solver process would otherwise compile our sources again.
    succeeds(PYTHON, "-m", "compileall", "-q", "engine", "gui", "resources")
    if not succeeds(PYTHON, "-c", "import sys, engine.methods.compiled as c; sys.exit(not c.is_warm())"):
        say("Compiling the searches. This is done once.")
        if not step(PYTHON, "-m", "engine.methods.compiled"):
            say("The searches could not be compiled; the first solve that needs one will try again.")


def tankline(*arguments: object) -> int:
    return call(PYTHON, ROOT / "main.py", *arguments)


def call(*command: object, folder: "Path | None" = None) -> int:
    process = subprocess.Popen([str(word) for word in command], cwd=folder)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # the command got the Ctrl-C too, and is saving its best plan


def step(*command: object) -> bool:
    """What set-up prints stays off standard output, which may be JSON."""
    return subprocess.call([str(word) for word in command], cwd=ROOT, stdout=sys.stderr) == 0


def succeeds(*command: object) -> bool:
    try:
        return subprocess.run([str(word) for word in command], cwd=ROOT, capture_output=True).returncode == 0
    except OSError:
        return False


def say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
