"""Under Wine and with no network: upgrades an older version, tries the examples read-only, and uninstalls."""

import tempfile
from functools import partial
from pathlib import Path

from engine import __version__
from installer import notices, trial
from installer.tools import remove, require
from installer.windows.build import HERE, RUNTIME, pack, setup_file
from installer.windows.wine import USER, Wine, windows_path
from resources import ICON

_ENTRY = r"Software\\Microsoft\\Windows\\CurrentVersion\\Uninstall\\Tankline"
_SET_UP_AGAIN = "import subprocess, sys; assert subprocess.call([sys.argv[1], '/S']) == 2, 'Set-up went ahead.'"


def check(folder: Path) -> None:
    require(setup_file(folder).exists(), "Build the installer first.")
    with Wine(folder) as wine:
        trial.isolate()
        home = wine.prefix / "drive_c" / "users" / USER
        program, cache = (home / "AppData" / "Local" / name for name in ("Programs/Tankline", "Tankline"))
        shortcut = home / "AppData" / "Roaming" / "Microsoft" / "Windows" / "Start Menu" / "Programs" / "Tankline.lnk"
        remove(program, cache, shortcut, home / trial.DOCUMENTS)

        _install_older_version(wine, program)
        own_file = program / "My plan.xlsx"
        own_file.touch()
        wine.run_on_screen(setup_file(folder), "/S")
        require(not (program / RUNTIME / "older.py").exists(), "The upgrade left a file of the older version.")
        require(f'"DisplayVersion"="{__version__}"' in _registered(wine), "The upgrade isn't registered.")
        require(shortcut.exists() and (program / notices.NAME).exists(), "The shortcut or the notices are missing.")
        print("Installed silently over an older version.", flush=True)
        wine.run_on_screen(program / RUNTIME / "python.exe", "-c", _SET_UP_AGAIN, windows_path(setup_file(folder)))
        print("Set-up refuses to upgrade a Tankline that is running.", flush=True)

        with trial.read_only(program):
            _try_program(wine, program, cache, home / trial.DOCUMENTS)
            wine.stop()

        # The uninstaller hands over to a copy of itself, so that it can delete its own file.
        wine.run_on_screen(program / "Uninstall Tankline.exe", "/S")
        require(list(program.iterdir()) == [own_file], f"Uninstalling left {list(program.iterdir())}")
        require(
            not shortcut.exists() and not _registered(wine), "Uninstalling left the shortcut or the registry entry."
        )
    print(f"Uninstalled, leaving the user's file. The installer passes; its pictures are in {home / trial.DOCUMENTS}")


def _registered(wine: Wine) -> str:
    """Tankline's entry among the installed programs."""
    return (wine.prefix / "user.reg").read_text(encoding="utf-8").partition(f"[{_ENTRY}]")[2].partition("\n\n")[0]


def _install_older_version(wine: Wine, program: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        image, setup = Path(folder, "image"), Path(folder, "Tankline-0.0.1-setup.exe")
        (image / RUNTIME).mkdir(parents=True)
        (image / RUNTIME / "older.py").touch()
        (image / "tankline.ico").write_bytes(ICON.with_suffix(".ico").read_bytes())
        pack(image, setup, "0.0.1")
        wine.run_on_screen(setup, "/S")
    require((program / RUNTIME / "older.py").exists(), f"The older version wasn't installed in {program}.")


def _try_program(wine: Wine, program: Path, cache: Path, documents: Path) -> None:
    documents.mkdir()
    runtime = program / RUNTIME
    python = partial(wine.run, runtime / "python.exe")
    version = wine.run("cmd", "/c", "call", windows_path(program / "tankline.cmd"), "--version")
    require(__version__ in version, f"tankline.cmd answered {version!r}.")
    trial.try_examples(partial(python, "-m", "main"), documents, windows_path)
    shipped = runtime / "Lib" / "site-packages" / "engine" / "methods" / "kernel_cache"
    trial.require_nothing_compiled(python, shipped, cache / "kernels")
    python(windows_path(HERE / "window_trial.py"), windows_path(documents / "lots.xlsx"))
    require((documents / "lots.png").exists(), "The window didn't solve its case.")
    print("With no console, the window solved a case offscreen.", flush=True)
