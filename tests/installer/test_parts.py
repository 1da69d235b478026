"""The quick parts of a build. `python -m installer check` tries the builds themselves."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from installer import notices, packages
from installer.tools import REPOSITORY, InstallerError, cached

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="the installers are built on Debian")


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def test_a_cached_folder_is_made_again_after_a_failure_or_a_new_recipe(tmp_path):
    made = []

    def make(folder):
        folder.mkdir()
        made.append(folder)
        if len(made) == 1:
            raise InstallerError("no network")

    with pytest.raises(InstallerError):
        cached(tmp_path / "runtime", ["a"], make)
    for recipe, count in (("a", 2), ("a", 2), ("b", 3)):
        cached(tmp_path / "runtime", [recipe], make)
        assert len(made) == count


def test_pruning_keeps_every_qt_module_that_the_window_imports():
    sources = (path.read_text(encoding="utf-8") for path in (REPOSITORY / "gui").rglob("*.py"))
    lines = [line.split() for source in sources for line in source.splitlines() if "from PySide6.Qt" in line]
    imported = {words[1].removeprefix("PySide6.Qt") for words in lines}
    assert "Widgets" in imported
    assert imported <= set(packages.QT_MODULES)


@pytest.mark.skipif(not Path("/usr/share/common-licenses/LGPL-3").exists(), reason="the installers are built on Debian")
def test_notices_hold_the_licence_of_each_package_that_is_shipped(tmp_path):
    def conda(name, file):
        return json.dumps({"name": name, "version": "1", "files": [file], "extracted_package_dir": str(tmp_path)})

    part = {"name": "crate", "version": "3", "author": "Its author", "licenses": [{"expression": "Zlib"}]}
    files = {
        "conda-meta/kept.json": conda("kept", "kept.dll"),
        "conda-meta/pruned.json": conda("pruned", "pruned.dll"),
        "kept.dll": "",
        "info/licenses/COPYING": "Terms of the library",
        "site/tool-2.dist-info/METADATA": "Name: tool\nVersion: 2\n",
        "site/tool-2.dist-info/RECORD": "tool/LICENSE,,\ntool/tool.cyclonedx.json,,\n",
        "site/tool/tool.cyclonedx.json": json.dumps({"components": [part]}),
        "site/tool/LICENSE": "Terms of the tool",
    }
    write(tmp_path, files)
    text = notices.notices(tmp_path, tmp_path / "site")
    assert all(part in text for part in ("kept 1", "Terms of the library", "tool 2", "Terms of the tool", "LESSER"))
    assert "crate 3: Zlib. Its author" in text
    assert "pruned 1" not in text
    write(tmp_path, {"site/tool-2.dist-info/RECORD": ""})
    with pytest.raises(InstallerError, match="tool 2 states no licence"):
        notices.notices(tmp_path, tmp_path / "site")


@linux_only
def test_the_desktop_entry_quotes_its_folder_and_can_be_removed(tmp_path):
    bundle = tmp_path / "März $5 100%"
    bundle.mkdir()
    script = shutil.copy(REPOSITORY / "installer" / "linux" / "desktop-entry", bundle)
    environment = os.environ | {"XDG_DATA_HOME": str(tmp_path)}
    entry = tmp_path / "applications" / "tankline.desktop"
    subprocess.run(["sh", script], env=environment, check=True)
    assert rf'Exec="{tmp_path}/März \\$5 100%%/tankline" %f' in entry.read_text(encoding="utf-8")
    subprocess.run(["sh", script, "--remove"], env=environment, check=True)
    assert not entry.exists()


@pytest.mark.skipif(not (REPOSITORY / ".git").exists(), reason="not a clone")
def test_no_file_of_the_project_is_ignored_and_so_left_out_of_the_wheel():
    command = ["git", "ls-files", "--cached", "--ignored", "--exclude-per-directory=.gitignore"]
    assert subprocess.check_output(command, cwd=REPOSITORY, text=True) == ""
