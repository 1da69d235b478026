"""Under Wine and with no network: upgrades an older version, tries the examples read-only, and uninstalls."""

import shutil
from functools import partial
from pathlib import Path

from engine import __version__
from installer import isolation, notices, trial
from installer.tools import remove, require
from installer.windows.build import HERE, IMAGE, RUNTIME, pack, setup_file
from installer.windows.wine import USER, Wine, windows_path
from resources import ICON

_ENTRY = r"Software\\Microsoft\\Windows\\CurrentVersion\\Uninstall\\Tankline"
_UNINSTALLER = "Uninstall Tankline.exe"
_SET_UP_AGAIN = "import subprocess, sys; assert subprocess.call([sys.argv[1], '/S']) == 2, 'Set-up went ahead.'"


def check(folder: Path, older: Path | None) -> None:
    require(setup_file(folder).exists(), "Build the installer first.")
    with Wine(folder) as wine:
        isolation.isolate()
        home = wine.prefix / "drive_c" / "users" / USER
        program, cache = (home / "AppData" / "Local" / name for name in ("Programs/Tankline", "Tankline"))
        shortcut = home / "AppData" / "Roaming" / "Microsoft" / "Windows" / "Start Menu" / "Programs" / "Tankline.lnk"
        remove(program, cache, shortcut, home / trial.DOCUMENTS)

        wine.run_on_screen(older or _stand_in_for_older_version(folder), "/S")
        require((program / RUNTIME).exists(), f"The older version wasn't installed in {program}.")
        own_file = program / "My plan.xlsx"
        own_file.touch()
        wine.run_on_screen(setup_file(folder), "/S")
        differing = _files(program) ^ _files(folder / IMAGE) ^ {Path(own_file.name), Path(_UNINSTALLER)}
        require(not differing, f"After the upgrade these files are left over or missing: {sorted(differing)}")
        require(f'"DisplayVersion"="{__version__}"' in _registered(wine), "The upgrade isn't registered.")
        require(shortcut.exists() and (program / notices.NAME).exists(), "The shortcut or the notices are missing.")
        print("Installed silently over an older version, none of whose files is left.", flush=True)
        wine.run_on_screen(program / RUNTIME / "python.exe", "-c", _SET_UP_AGAIN, windows_path(setup_file(folder)))
        print("Set-up refuses to upgrade a Tankline that is running.", flush=True)

        with isolation.read_only(program):
            _try_program(wine, program, cache, home / trial.DOCUMENTS)
            wine.stop()

        # The uninstaller hands over to a copy of itself, so that it can delete its own file.
        wine.run_on_screen(program / _UNINSTALLER, "/S")
        require(list(program.iterdir()) == [own_file], f"Uninstalling left {list(program.iterdir())}")
        require(
            not shortcut.exists() and not _registered(wine), "Uninstalling left the shortcut or the registry entry."
        )
    print(f"Uninstalled, leaving the user's file. The installer passes; its pictures are in {home / trial.DOCUMENTS}")


def _registered(wine: Wine) -> str:
    """Tankline's entry among the installed programs."""
    return (wine.prefix / "user.reg").read_text(encoding="utf-8").partition(f"[{_ENTRY}]")[2].partition("\n\n")[0]


def _files(folder: Path) -> set[Path]:
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


def _stand_in_for_older_version(folder: Path) -> Path:
    image, setup = folder / "older-image", folder / "older-setup.exe"
    (image / RUNTIME).mkdir(parents=True, exist_ok=True)
    (image / RUNTIME / "older.py").touch()
    shutil.copy(ICON.with_suffix(".ico"), image / "tankline.ico")
    pack(image, setup, "0.0.1")
    return setup


def _try_program(wine: Wine, program: Path, cache: Path, documents: Path) -> None:
    documents.mkdir()
    runtime = program / RUNTIME
    python = partial(wine.run, runtime / "python.exe")
    version = wine.run("cmd", "/c", "call", windows_path(program / "tankline.cmd"), "--version")
    require(__version__ in version, f"tankline.cmd answered {version!r}.")
    shipped = runtime / "Lib" / "site-packages" / "engine" / "methods" / "kernel_cache"
    trial.Trial(partial(python, "-m", "main"), python, documents, windows_path).run(shipped, cache / "kernels")
    python(windows_path(HERE / "window_trial.py"), windows_path(documents / "lots.xlsx"))
    require((documents / "lots.png").exists(), "The window didn't solve its case.")
    print("With no console, the window solved a case offscreen.", flush=True)
