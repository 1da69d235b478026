import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
WINDOW = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "gui").rglob("*.py"))


def imported(source, module=None):
    lines = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.ImportFrom))
    return {name.asname or name.name for line in lines if module in (None, line.module) for name in line.names}


def test_a_door_names_only_what_the_window_uses():
    taken = "\n".join(re.findall(r"from engine\.front\.\w+ import (?:\([^)]*\)|.*)", WINDOW))
    for door in (ROOT / "engine" / "front").glob("*.py"):
        used = imported(taken, f"engine.front.{door.stem}") | set(re.findall(rf"\b{door.stem}\.(\w+)", WINDOW))
        assert imported(door.read_text(encoding="utf-8")) - used == set(), door.name
