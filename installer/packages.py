"""The Python packages of a runtime: the pinned dependencies, less what Tankline never loads."""

import compileall
import re
import sys
import tomllib
from pathlib import Path
from py_compile import PycInvalidationMode

from installer.tools import REPOSITORY, UV, remove, require, run

PYTHON = "3.11"
_PROJECT, _PINS = REPOSITORY / "pyproject.toml", REPOSITORY / "constraints.txt"
_DEPENDENCIES = tomllib.loads(_PROJECT.read_text(encoding="utf-8"))["project"]["dependencies"]
RECIPE = (*_DEPENDENCIES, _PINS, Path(__file__), Path(__file__).with_name("notices.py"))

_UNUSED_IN_LIBRARY = (
    "test", "idlelib", "tkinter", "turtledemo", "ensurepip", "lib2to3", "pydoc_data", "distutils", "venv", "curses",
    "config-*", "site-packages/*",
)  # fmt: skip
_UNUSED_IN_SCIPY = (
    "cluster", "datasets", "differentiate", "fftpack", "integrate", "interpolate", "io", "ndimage", "odr", "signal",
    "stats",
)  # fmt: skip
_UNUSED_IN_PACKAGES = (
    "bin", ".lock", "**/tests", "pyqtgraph/examples", "lxml/includes/*/", "numpy/_core/include",
    "mpl_toolkits/basemap_data/[!g]*",  # all but the shorelines, gshhs*
    "ortools/constraint_solver", *(f"scipy/{name}" for name in _UNUSED_IN_SCIPY),
)  # fmt: skip
_UNUSED_SUFFIXES = (".pyi", ".pxd", ".pyx", ".lib", ".a", ".pdb", ".h")

# pyqtgraph imports OpenGL and Test; the Linux window needs DBus and XcbQpa.
QT_MODULES = (
    "Core", "Gui", "Widgets", "Svg", "SvgWidgets", "PrintSupport", "OpenGL", "OpenGLWidgets", "Test", "DBus", "XcbQpa",
)  # fmt: skip
_QT_PLUGINS = re.compile(r"(lib)?(q(windows|xcb|offscreen|svg|svgicon|ico|jpeg|modernwindowsstyle)|composeplatform.*)")
_QT_TOOLS = (
    "qml", "libexec", "metatypes", "translations", "resources", "typesystems", "include", "glue", "doc", "scripts",
    "*.exe", "opengl32sw.dll", "*pyside6qml*", "lib/cmake",
)  # fmt: skip


def install_dependencies(library: Path, platform: str) -> None:
    """`library` is the folder of the runtime's standard library."""
    for pattern in _UNUSED_IN_LIBRARY:
        remove(*library.glob(pattern))
    run(
        *UV, "pip", "install", "--quiet", "--target", library / "site-packages", "--link-mode", "copy",
        "--python", sys.executable, "--python-version", PYTHON, "--python-platform", platform, "--only-binary", ":all:",
        "--no-binary", "searoute",  # pure Python, and published as source only
        "--requirements", _PROJECT, "--constraints", _PINS,
    )  # fmt: skip


def prune_and_compile(library: Path) -> None:
    packages = library / "site-packages"
    for pattern in _UNUSED_IN_PACKAGES:
        remove(*packages.glob(pattern))
    remove(*(path for path in packages.rglob("*") if path.suffix in _UNUSED_SUFFIXES))
    _prune_qt(packages / "PySide6")
    compile_bytecode(library)


def _prune_qt(qt: Path) -> None:
    for pattern in _QT_TOOLS:
        remove(*qt.glob(pattern), *(qt / "Qt").glob(pattern))
    for path in [path for path in qt.rglob("*") if path.is_file()]:
        module = re.match(r"(?:libQt6|Qt6|Qt)(\w+)\.", path.name)
        unused_plugin = "plugins" in path.relative_to(qt).parts and not _QT_PLUGINS.fullmatch(path.stem)
        linux_tool = path.parent == qt and not path.suffix
        if unused_plugin or linux_tool or (module and module[1] not in QT_MODULES):
            path.unlink()


def compile_bytecode(folder: Path) -> None:
    """A read-only installation can't keep bytecode of its own, and installers don't keep the files' times."""
    require(sys.version.startswith(f"{PYTHON}."), f"Run the build with Python {PYTHON}, whose bytecode it ships.")
    remove(*folder.rglob("__pycache__"))
    compileall.compile_dir(folder, quiet=2, stripdir=str(folder), invalidation_mode=PycInvalidationMode.UNCHECKED_HASH)
