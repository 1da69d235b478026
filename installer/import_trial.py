"""Run by the installed Python: makes every import of a package that Tankline's code has, also within functions."""

import ast
import sys
import sysconfig
from pathlib import Path

_NOT_TRIED = {*sys.stdlib_module_names, "engine", "gui", "resources", "distributed", "dask", "_typeshed"}


def imports_in(source: Path) -> set[str]:
    found = set()
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = getattr(node, "module", None) or node.names[0].name
            if module.partition(".")[0] not in _NOT_TRIED:
                found.add(ast.unparse(node))
    return found


if __name__ == "__main__":
    packages = Path(sysconfig.get_path("purelib"))
    sources = [source for part in ("engine", "gui") for source in (packages / part).rglob("*.py")]
    statements = sorted(set().union(*map(imports_in, sources)))
    for statement in statements:
        exec(statement, {})
    print(len(statements))
