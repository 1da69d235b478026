"""A folder with its own Python, Qt's system libraries and a font, packed as a tar file."""

import os
import re
import shutil
from functools import partial
from pathlib import Path

from engine import __version__
from installer import notices, packages
from installer.product import add_tankline
from installer.tools import cached, conda_create, link_tree, megabytes, remove, require, run
from resources import ICON

HERE = Path(__file__).parent
BUNDLE = f"Tankline-{__version__}"

_SYSTEM = (
    "libgl", "libegl", "libglib", "fontconfig", "dbus", "libxkbcommon", "xkeyboard-config", "xcb-util-cursor",
    "xcb-util-keysyms", "xcb-util-wm", "xcb-util-image", "xcb-util-renderutil",
    "fonts-conda-forge",
)  # fmt: skip
_KEPT = (
    "conda-meta", f"bin/python{packages.PYTHON}", f"lib/python{packages.PYTHON}", "fonts/DejaVuSans*",
    "share/xkeyboard-config*", "share/X11/xkb", "share/X11/locale", "share/zoneinfo",
)  # fmt: skip
_UNUSED_MODULES = ("_tkinter", "readline", "_curses", "_test", "nis", "_crypt")
_BOLD_FONT = Path("/usr/share/fonts/truetype/dejavu/DejaVuSans-Bold.ttf")  # conda-forge has only the regular weight


def archive_file(folder: Path) -> Path:
    return folder / f"{BUNDLE}-linux-x86_64.tar.gz"


def build(folder: Path) -> None:
    require(_BOLD_FONT.exists(), "Install this first: fonts-dejavu-core")
    runtime = cached(folder / "linux-runtime", [*packages.RECIPE, Path(__file__)], _stage)
    image = folder / "linux-image" / BUNDLE
    remove(image.parent)
    link_tree(runtime, image / "runtime")
    (image / "runtime" / notices.NAME).rename(image / notices.NAME)
    python = partial(run, image / "runtime" / "bin" / f"python{packages.PYTHON}", "-I")
    add_tankline(_library(image / "runtime") / "site-packages", folder / "linux-kernels", python)
    for name in ("tankline", "desktop-entry"):
        shutil.copyfile(HERE / name, image / name)
        (image / name).chmod(0o755)
    shutil.copy(HERE / "fonts.conf", image / "runtime")
    shutil.copy(_BOLD_FONT, image / "runtime" / "fonts")
    shutil.copy(ICON.with_suffix(".png"), image / "tankline.png")
    print("Packing", flush=True)
    run("tar", "-czf", archive_file(folder), "--owner=0", "--group=0", "--mode=u+w,go=u-w", "-C", image.parent, BUNDLE)
    print(f"{archive_file(folder)}: {megabytes(archive_file(folder)):.0f} MB, {megabytes(image):.0f} MB unpacked")


def _library(prefix: Path) -> Path:
    return prefix / "lib" / f"python{packages.PYTHON}"


def _stage(prefix: Path) -> None:
    conda_create(prefix, "linux-64", [f"python={packages.PYTHON}", *_SYSTEM])
    library = _library(prefix)
    for module in _UNUSED_MODULES:
        remove(*(library / "lib-dynload").glob(f"{module}*"))
    packages.install_dependencies(library, "x86_64-manylinux_2_34")
    packages.prune_and_compile(library)
    needed = _needed_libraries(prefix)
    kept = {path for pattern in _KEPT for path in prefix.glob(pattern)} | needed | {path.resolve() for path in needed}
    _keep_only(prefix, kept)
    # Qt looks beside its own libraries. LD_LIBRARY_PATH would also reach the programs that Tankline opens.
    qt = library / "site-packages" / "PySide6" / "Qt" / "lib"
    for path in needed:
        (qt / path.name).symlink_to(os.path.relpath(path, qt))
    (prefix / notices.NAME).write_text(notices.notices(prefix, library / "site-packages"), encoding="utf-8")
    remove(prefix / "conda-meta")


def _needed_libraries(prefix: Path) -> set[Path]:
    """Those of conda's shared libraries that Python and its packages load."""
    programs = [prefix / "bin" / f"python{packages.PYTHON}", *_library(prefix).rglob("*.so")]
    listing = run("ldd", *programs, env=os.environ | {"LD_LIBRARY_PATH": str(prefix / "lib")})
    found = {Path(os.path.normpath(path)) for path in re.findall(r"=> (/.*) \(0x", listing)}
    needed = {path for path in found if path.parent == prefix / "lib"}
    require(needed, "ldd names none of the runtime's libraries.")
    return needed


def _keep_only(folder: Path, kept: set[Path]) -> None:
    for path in set(folder.iterdir()) - kept:
        if any(path in other.parents for other in kept):
            _keep_only(path, kept)
        else:
            remove(path)
