"""What an installed Tankline must be able to do, on either system."""

import ctypes
import json
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from installer.tools import require, run
from resources.examples import EXAMPLES

# Spaces and accents, as in many users' folders.
PROGRAMS, DOCUMENTS = "Mes programmes é", "Plan für März"
_TIME_LIMIT_S = 30
_LEAST_PICTURE_BYTES = 5000  # an empty picture is smaller


def try_examples(tankline: Callable[..., str], documents: Path, as_seen: Callable[[Path], str]) -> None:
    """Solves and draws each example. `as_seen` gives a path as the installed program must be told it."""
    for name in (name for name in EXAMPLES if name != "blank"):
        case, plan, pictures = documents / f"{name}.xlsx", documents / f"{name} plan.xlsx", documents / name
        tankline("example", name, as_seen(case))
        started = time.monotonic()
        solved = json.loads(
            tankline(
                "solve", as_seen(case), "-o", as_seen(plan), "--time-limit", _TIME_LIMIT_S, "--gap", 0.05, "--json"
            )
        )
        seconds = time.monotonic() - started
        require(solved["status"] in ("optimal", "feasible"), f"{name} ended with {solved}")
        checked = json.loads(tankline("check", as_seen(plan), "--json"))
        require(abs(checked["objective"] / solved["objective"] - 1) < 1e-6, f"{name} was saved as another plan.")
        tankline("pictures", as_seen(plan), as_seen(pictures))
        sizes = [picture.stat().st_size for picture in pictures.glob("*.png")]
        require(sizes and min(sizes) > _LEAST_PICTURE_BYTES, f"{name} has no pictures, or empty ones.")
        print(
            f"{name}: {solved['status']}, {solved['objective']:,.0f} in {seconds:.1f} s, {len(sizes)} pictures",
            flush=True,
        )


def require_nothing_compiled(python: Callable[..., str], shipped: Path, user_cache: Path) -> None:
    """The program's folder was read-only, so its searches were copied to the user's cache. None may have been added."""
    code = "from engine.methods import compiled; print(compiled.is_warm()); compiled.warm_up()"
    require(python("-c", code).strip() == "True", "The shipped searches aren't recognised as compiled.")
    before, after = ({file.relative_to(folder) for file in folder.rglob("*.nbc")} for folder in (shipped, user_cache))
    require(before and after == before, f"The searches in use differ from those shipped: {sorted(after ^ before)}")
    print(f"All {len(before)} compiled routines came from the read-only installation.")


def isolate() -> None:
    """From here on, this process and its children have no network, and their mounts are their own."""
    new_mounts, new_network = 0x00020000, 0x40000000
    require(
        not ctypes.CDLL(None).unshare(new_mounts | new_network), "Run the check as root: it cuts itself off the net."
    )
    run("mount", "--make-rprivate", "/")


@contextmanager
def mounted(target: Path, *how: object) -> Iterator[None]:
    run("mount", *how, target)
    try:
        yield
    finally:
        run("umount", "--lazy", target)


def read_only(folder: Path) -> AbstractContextManager[None]:
    """Through a mount, because permissions don't bind root."""
    return mounted(folder, "--bind", "--read-only", folder)
