"""A Wine prefix that can run the Windows build. Nothing that is added to it goes into the installer."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from installer.tools import cached, conda_create, need, run

USER = "Équipe plan"  # so that each of the user's folders has a space and an accent
_UNTIL_ALL_END = 'wine "$@"; status=$?; wineserver --wait; exit $status'
_PATIENCE_S = 1800
_LINKER = "x86_64-w64-mingw32-ld"
_READER = "x86_64-w64-mingw32-objdump"


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


class Wine:
    """Use it in a `with` block, which ends the prefix's own server and programs."""

    def __init__(self, folder: Path) -> None:
        need(wine="wine wine64", **{"xvfb-run": "xvfb xauth", _LINKER: "binutils-mingw-w64-x86-64"})
        self.prefix = folder / "wine"
        self._is_running = False
        self.environment = os.environ | {
            "WINEPREFIX": str(self.prefix),
            "USER": USER,
            "WINEDEBUG": "-all",
            # Wine hands these on without the first four letters. Qt's own platform for Windows doesn't start under it.
            "WINEQT_QPA_PLATFORM": "offscreen",
            "WINEQT_QPA_FONTDIR": r"C:\windows\Fonts",
            "LC_ALL": "C.UTF-8",
            # Wine's own C runtime lacks functions that numpy calls. Menus, Mono and Gecko aren't wanted.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;winemenubuilder.exe,mscoree,mshtml=",
        }

    def __enter__(self) -> "Wine":
        cached(self.prefix, [Path(__file__)], self._create)
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        subprocess.run(["wineserver", "--kill"], env=self.environment, check=False)
        self._is_running = False

    def run(self, *command: object) -> str:
        if not self._is_running:
            # Wine's background programs start first, or they would hold the command's output open.
            for start in (["wineserver", "--persistent"], ["wine", "wineboot"]):
                subprocess.run(start, env=self.environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            self._is_running = True
        return run("wine", *command, env=self.environment, timeout=_PATIENCE_S)

    def run_on_screen(self, *command: object) -> None:
        """For a program that needs a display. It returns when all that the program started has ended too."""
        self.stop()
        screen = ("xvfb-run", "--auto-servernum", "sh", "-c", _UNTIL_ALL_END, "sh")
        run(*screen, *command, env=self.environment, timeout=_PATIENCE_S)

    def _create(self, prefix: Path) -> None:
        self.run_on_screen("winecfg", "-v", "win10")
        system = prefix / "drive_c" / "windows" / "system32"
        # Windows 10 has these two libraries, which Qt and calamine need, and Wine 8 doesn't.
        with tempfile.TemporaryDirectory() as folder:
            conda_create(Path(folder, "icu"), "win-64", ["icu"])
            for library in Path(folder, "icu", "Library", "bin").glob("icu[ud][ct][0-9]*.dll"):
                shutil.copy(library, system)
        icu = next(system.glob("icuuc[0-9]*.dll"))
        version = icu.stem.removeprefix("icuuc")
        names = sorted(set(re.findall(rf"\] (\w+)_{version}$", run(_READER, "-p", icu), re.MULTILINE)))
        _forward(system / "icuuc.dll", {name: f"{icu.stem}.{name}_{version}" for name in names})
        _forward(system / "bcryptprimitives.dll", {"ProcessPrng": "advapi32.SystemFunction036"})
        for font in Path("/usr/share/fonts").rglob("DejaVuSans*.ttf"):
            shutil.copy(font, prefix / "drive_c" / "windows" / "Fonts")


def _forward(library: Path, functions: dict[str, str]) -> None:
    definition = library.with_suffix(".def")
    lines = (f"{name} = {target}" for name, target in functions.items())
    definition.write_text("\n".join([f"LIBRARY {library.name}", "EXPORTS", *lines]), encoding="ascii")
    run(_LINKER, "-shared", "-e", "0", "-o", library, definition)
