"""Compiled kernels and their cache. Importing this module doesn't import numba; using `kernel` does.

`python -m engine.methods.compiled [--portable] [SEARCH...]` fills the cache, and clears away what is out of date. With
`--portable` it fills it for every processor of this architecture, so that an installer can ship the folder.
"""

import gc
import hashlib
import importlib
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

SEARCHES = ("voyages", "tabu", "shuttles", "lots")  # packages beside this file, each with a compile_kernels()
METHODS_FOLDER = Path(__file__).parent
INSTALLED_CACHE = METHODS_FOLDER / "kernel_cache"
_PORTABLE = INSTALLED_CACHE / "portable"
_SHARED = [METHODS_FOLDER / name for name in ("compiled.py", "compiler.py", "primitives.py")]  # by all kernels
_IMPORT = re.compile(rb"^(?:from \S+ )?import (?:\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: Callable | None = None, **options: Any) -> Any:
    """`@kernel`, or `@kernel(forceinline=True)` with numba's options: compiled on first call, cached, without the GIL.

    A kernel allocates nothing, and so does without reference counts, which would take most of its time. Division by
    zero gives inf or NaN, as in numpy. A cached kernel is dropped when its file changes, or a file of the same search
    that it imports, so keep the kernels that it calls and their constants there, or in primitives.py.
    """
    if function is None:
        return partial(kernel, **options)
    cache_class = _cache_class()
    from engine.methods.compiler import Kernel

    usual = {"nopython": True, "nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled: Any = Kernel(function, usual | options)
    if not options.get("no_cpython_wrapper"):
        compiled._cache = cache_class(function)
    return compiled


# Only other kernels may call these: from Python they would crash. They compile far faster, and into their callers.
inner_kernel = kernel(no_cpython_wrapper=True)
inlined_kernel = inner_kernel(forceinline=True)


def warm_up(*searches: str) -> None:
    """Compile these searches, or all, or load them from the cache. An interrupted call keeps what it has compiled."""
    for search in searches or SEARCHES:
        importlib.import_module(f"engine.methods.{search}").compile_kernels()
        with suppress(OSError):
            _warm_marker(search).touch()


def is_warm(*searches: str) -> bool:
    """Whether these searches, or all, would start without the compiler."""
    return all(_warm_marker(search).exists() for search in searches or SEARCHES)


@cache
def cache_folder() -> Path:
    """The installation's own cache or, where that is read-only, the user's, which starts as a copy of it."""
    if _can_write(INSTALLED_CACHE):
        return INSTALLED_CACHE
    folder = _user_cache() / "Tankline" / "kernels"
    if not _can_write(folder):
        folder = Path(tempfile.mkdtemp(prefix="tankline-"))
    for shipped in sorted(INSTALLED_CACHE.rglob("*")):
        copy = folder / shipped.relative_to(INSTALLED_CACHE)
        if shipped.is_file() and not copy.exists():
            with suppress(OSError):
                copy.parent.mkdir(exist_ok=True)
                # Through a draft, because another process may be reading.
                shutil.copyfile(shipped, draft := copy.with_name(f"{copy.name}.{os.getpid()}"))
                draft.replace(copy)
    return folder


def _search_folder(source: Path) -> Path:
    return next((folder for folder in source.parents if folder.parent == METHODS_FOLDER), source.parent)


def _source_stamp(source: Path) -> str:
    """Changes with the file and with every file of its search that it imports, directly or not."""
    sources = [source] if source.exists() else []
    others = [] if source in _SHARED else sorted(_search_folder(source).rglob("*.py"))
    for path in sources:
        words = re.findall(rb"\w+", b" ".join(_IMPORT.findall(path.read_bytes())))
        sources += [other for other in others if other.stem.encode() in words and other not in sources]
    return _digest(sources)


def _digest(sources: list[Path], *more: str) -> str:
    digest = hashlib.sha256(repr((sys.version_info[:2], more)).encode())
    # A frozen program has no sources, and changes as a whole.
    for path in [Path(sys.executable)] if getattr(sys, "frozen", False) else [*_SHARED, *sources]:
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def _warm_marker(search: str) -> Path:
    from importlib.metadata import PackageNotFoundError, version

    machine = platform.machine() if _PORTABLE.exists() else platform.node()
    compiler = ""
    with suppress(PackageNotFoundError):
        compiler = version("numba")
    sources = sorted((METHODS_FOLDER / search).rglob("*.py"))
    return cache_folder() / f"{search}-{_digest(sources, machine, compiler)}.warm"


def _can_write(folder: Path) -> bool:
    # Not tempfile: on Windows it keeps trying new names in a folder that it may not write to.
    probe = folder / ".gitignore"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with probe.open("ab") as file:
            file.write(b"" if file.tell() else b"*\n")
    except OSError:
        return False
    return True


def _user_cache() -> Path:
    home = Path(os.path.expanduser("~"))
    if sys.platform == "darwin":
        return home / "Library" / "Caches"
    return Path(os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME") or home / ".cache")


def _folder_name(source: Path) -> str:
    return f"{_search_folder(source).name}.{source.stem}-{_source_stamp(source)}"


@cache
def _module_cache(source: Path) -> Path:
    """One folder for each version of a module. Older versions are cleared away."""
    folder = cache_folder() / _folder_name(source)
    for older in set(folder.parent.glob(f"{folder.name.partition('-')[0]}-*")) - {folder}:
        shutil.rmtree(older, ignore_errors=True)
    return folder


@cache
def _cache_class() -> type:
    """Numba's own cache is tied to the source's absolute path, and misses changes in the files of callees."""
    if _PORTABLE.exists():
        os.environ.update(NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="")
    from numba.core import caching
    from numba.core.runtime import rtsys

    class Locator(caching.InTreeCacheLocator):
        @classmethod
        def from_function(cls, py_func: Callable, py_file: str) -> "Locator":
            return cls(py_func, py_file)

        def get_cache_path(self) -> str:
            return str(_module_cache(Path(self._py_file)))

        def get_source_stamp(self) -> str:
            return Path(self.get_cache_path()).name

    class Store(caching.CompileResultCacheImpl):
        _locator_classes = [Locator]  # noqa: RUF012

    class Cache(caching.FunctionCache):
        """A damaged cache or a full disk costs a compilation, not the solve."""

        _impl_class = Store

        def load_overload(self, sig: Any, target_context: Any) -> Any:
            try:
                # Numba would first import all that its compiler needs, which takes longer than a first plan.
                rtsys.initialize(target_context)
                return self._load_overload(sig, target_context)
            except Exception:
                with suppress(OSError):
                    self.flush()
                return None

        def save_overload(self, sig: Any, data: Any) -> None:
            with suppress(OSError):
                super().save_overload(sig, data)

    return Cache


def _clear_stale() -> None:
    sources = [*_SHARED, *(source for search in SEARCHES for source in (METHODS_FOLDER / search).rglob("*.py"))]
    current = {*map(_folder_name, sources), *(_warm_marker(search).name for search in SEARCHES)}
    for path in [path for path in cache_folder().glob("*-*") if path.name not in current]:
        with suppress(OSError):
            shutil.rmtree(path) if path.is_dir() else path.unlink()


def _main(arguments: list[str]) -> int:
    if "--portable" in arguments and not _PORTABLE.exists():
        shutil.rmtree(INSTALLED_CACHE, ignore_errors=True)
        INSTALLED_CACHE.mkdir()
        _PORTABLE.touch()
    _clear_stale()
    searches = [word for word in arguments if word != "--portable"] or SEARCHES
    cold = [search for search in searches if not is_warm(search)]
    if len(cold) == 1:
        gc.set_threshold(500_000)  # the compiler makes millions of objects, which would be searched again and again
        warm_up(*cold)
        return 0
    processes = [subprocess.Popen([sys.executable, "-m", "engine.methods.compiled", search]) for search in cold]
    return int(any([process.wait() for process in processes]))


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
