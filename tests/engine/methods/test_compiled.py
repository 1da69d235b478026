import importlib
import shutil
import sys
from types import SimpleNamespace

import pytest

from engine.methods import compiled

CALLER = """
from engine.methods.compiled import kernel
from toy.parts.callee import twice

@kernel
def answer():
    return twice(20) + twice(1)
"""
CALLEE = """
from engine.methods.compiled import inner_kernel

@inner_kernel
def twice(number):
    return {} * number
"""


def forget():
    compiled.cache_folder.cache_clear()
    compiled._module_cache.cache_clear()
    for name in [name for name in sys.modules if name.split(".")[0] == "toy"]:
        del sys.modules[name]
    importlib.invalidate_caches()


def answer():
    """As a new process would get it, and whether it came from the cache."""
    forget()
    function = importlib.import_module("toy.caller").answer
    return function(), bool(function.stats.cache_hits)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    folder = tmp_path / "first é" / "toy"
    (folder / "parts").mkdir(parents=True)
    (folder / "caller.py").write_text(CALLER)
    (folder / "parts" / "callee.py").write_text(CALLEE.format(2))
    monkeypatch.syspath_prepend(folder.parent)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(compiled, "INSTALLED_CACHE", tmp_path / "installed")
    monkeypatch.setattr(compiled, "_user_cache", lambda: tmp_path / "user")
    yield folder
    forget()


def test_a_kernel_is_cached_until_a_callees_file_changes(toy):
    assert [answer(), answer()] == [(42, False), (42, True)]
    (toy / "parts" / "callee.py").write_text(CALLEE.format(3))
    assert answer() == (63, False)


def test_an_inner_kernel_is_compiled_once_for_all_constants(toy):
    answer()
    assert len(sys.modules["toy.parts.callee"].twice.signatures) == 1


def test_a_shipped_cache_serves_a_read_only_installation_in_another_folder(toy, tmp_path, monkeypatch):
    answer()
    monkeypatch.syspath_prepend(shutil.move(toy.parent, tmp_path / "second"))
    can_write = compiled._can_write
    monkeypatch.setattr(compiled, "_can_write", lambda folder: folder.name != "installed" and can_write(folder))
    assert answer() == (42, True)
    assert compiled.cache_folder().is_relative_to(tmp_path / "user")


def test_a_damaged_cache_is_compiled_again(toy):
    answer()
    for path in compiled.cache_folder().rglob("*.nb?"):
        path.write_bytes(path.read_bytes()[:40])
    assert [answer(), answer()] == [(42, False), (42, True)]


def test_a_search_is_warm_from_its_warm_up_until_its_source_changes(toy, monkeypatch):
    monkeypatch.setattr(compiled, "METHODS_FOLDER", toy.parent)
    monkeypatch.setitem(sys.modules, "engine.methods.toy", SimpleNamespace(compile_kernels=answer))
    forget()
    assert not compiled.is_warm("toy")
    compiled.warm_up("toy")
    assert compiled.is_warm("toy")
    (toy / "parts" / "callee.py").write_text(CALLEE.format(3))
    assert not compiled.is_warm("toy")


def test_the_command_compiles_what_is_cold_and_clears_away_what_no_source_has(toy, monkeypatch):
    monkeypatch.setattr(compiled, "METHODS_FOLDER", toy.parent)
    monkeypatch.setattr(compiled, "SEARCHES", ("toy",))
    monkeypatch.setattr(compiled.gc, "set_threshold", lambda objects: None)
    monkeypatch.setitem(sys.modules, "engine.methods.toy", SimpleNamespace(compile_kernels=answer))
    forget()
    assert compiled._main([]) == 0 and compiled.is_warm("toy")
    current = set(compiled.cache_folder().iterdir())
    (compiled.cache_folder() / "toy.renamed-0123").mkdir()
    (compiled.cache_folder() / "toy-0123.warm").touch()
    assert compiled._main([]) == 0
    assert set(compiled.cache_folder().iterdir()) == current
