import re
import tomllib

import pytest

import start
from tests.conftest import ROOT


def test_every_dependency_is_pinned_and_no_pin_names_a_host():
    pins = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", pin) for pin in pins)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = [
        *project["dependencies"],
        *(name for extra in project["optional-dependencies"].values() for name in extra),
    ]
    names = {re.match(r"[\w-]+", requirement)[0].lower() for requirement in wanted}
    assert names - {pin.split("==")[0] for pin in pins} == {"tankline"}


@pytest.mark.parametrize(("user", "may_sudo", "installs"), [(0, False, True), (1000, True, True), (1000, False, False)])
def test_missing_libraries_are_installed_or_the_command_is_printed(monkeypatch, capsys, user, may_sudo, installs):
    commands = []
    monkeypatch.setattr(start.shutil, "which", lambda name: name)
    monkeypatch.setattr(start.os, "geteuid", lambda: user, raising=False)
    monkeypatch.setattr(start, "succeeds", lambda *command: may_sudo or "sudo" not in command)
    monkeypatch.setattr(start, "step", lambda *command: commands.append(command) or True)
    start.install_system_packages(["libegl1"], "the window")
    assert any("install" in command and "libegl1" in command for command in commands) == installs
    assert ("sudo apt-get install -y libegl1" in capsys.readouterr().err) != installs
