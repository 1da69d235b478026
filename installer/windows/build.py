"""A per-user installer with its own Python."""

import shutil
from functools import partial
from pathlib import Path

from engine import __version__
from installer import notices, packages
from installer.product import add_tankline
from installer.tools import cached, conda_create, link_tree, megabytes, need, remove, require, run
from installer.windows.wine import Wine
from resources import ICON

HERE = Path(__file__).parent
RUNTIME = "tankline-runtime"  # the uninstaller removes this folder whole, so its name must be nobody else's
IMAGE = "windows-image"  # in the build's folder: what the installer holds
MAX_MEGABYTES = 200

_LIBRARIES = (
    "ffi-*.dll",
    "libbz2.dll",
    "libcrypto-*.dll",
    "libssl-*.dll",
    "libexpat.dll",
    "liblzma.dll",
    "sqlite3.dll",
)
_UNUSED = (
    "bin", "lib", "etc", "include", "libs", "share", "Scripts", "Tools", "*.pdb", "api-ms-win-*.dll",
    "DLLs/_test*", "DLLs/_tkinter.pyd",
)  # fmt: skip
# With this file Python ignores the registry, PYTHONPATH and the working folder, so no other Python can get in its way.
_PATHS = "DLLs\nLib\nLib\\site-packages\n"


def setup_file(folder: Path) -> Path:
    return folder / f"Tankline-{__version__}-setup.exe"


def build(folder: Path) -> None:
    need(makensis="nsis")
    runtime = cached(folder / "windows-runtime", [*packages.RECIPE, Path(__file__)], _stage)
    image = folder / IMAGE
    remove(image)
    link_tree(runtime, image / RUNTIME)
    (image / RUNTIME / notices.NAME).rename(image / notices.NAME)
    with Wine(folder) as wine:
        python = partial(wine.run, image / RUNTIME / "python.exe")
        add_tankline(image / RUNTIME / "Lib" / "site-packages", folder / "windows-kernels", python)
    shutil.copy(ICON.with_suffix(".ico"), image / "tankline.ico")
    (image / "tankline.cmd").write_text(f'@"%~dp0{RUNTIME}\\python.exe" -m main %*\n', "ascii", newline="\r\n")
    print("Packing", flush=True)
    pack(image, setup_file(folder), __version__)
    size = megabytes(setup_file(folder))
    require(size < MAX_MEGABYTES, f"The installer has {size:.0f} MB, and must stay under {MAX_MEGABYTES}.")
    print(f"{setup_file(folder)}: {size:.0f} MB, {megabytes(image):.0f} MB installed")


def pack(image: Path, setup: Path, version: str) -> None:
    values = {"IMAGE": image, "SETUP": setup, "VERSION": version, "RUNTIME": RUNTIME}
    values["KILOBYTES"] = round(megabytes(image) * 1000)
    run("makensis", "-V2", "-WX", *(f"-D{name}={value}" for name, value in values.items()), HERE / "tankline.nsi")


def _stage(prefix: Path) -> None:
    conda_create(prefix, "win-64", [f"python={packages.PYTHON}"])
    for pattern in _UNUSED:
        remove(*prefix.glob(pattern))
    # Conda finds these through PATH. Beside python.exe, Windows finds them by itself.
    libraries = [file for pattern in _LIBRARIES for file in (prefix / "Library" / "bin").glob(pattern)]
    remove(*(file for file in (prefix / "Library").rglob("*") if file.is_file() and file not in libraries))
    packages.install_dependencies(prefix / "Lib", "x86_64-pc-windows-msvc")
    text = notices.notices(prefix, prefix / "Lib" / "site-packages")
    (prefix / notices.NAME).write_text(text, encoding="utf-8", newline="\r\n")
    for library in libraries:
        library.rename(prefix / library.name)
    remove(prefix / "Library", prefix / "conda-meta")
    (prefix / f"python{packages.PYTHON.replace('.', '')}._pth").write_text(_PATHS, encoding="ascii")
    packages.prune_and_compile(prefix / "Lib")
