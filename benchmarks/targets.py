"""The targets of the solver benchmark, and the cases and best known values that they refer to."""

import csv
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from engine import api

CASES = Path(__file__).resolve().parents[2] / "shared" / "cases"
ROUNDING = 1e-6  # the listed values are rounded


@dataclass(frozen=True)
class Checkpoint:
    seconds: float
    within: float | None = None
    no_penalty: bool = False
    beats_peer: bool = False
    any_plan: bool = False

    def __str__(self) -> str:
        if self.within is None:
            wanted = "a plan" if self.any_plan else "no penalty" if self.no_penalty else "beats the peer"
        else:
            wanted = f"{100 * self.within:+g}%" if self.within else "optimum"
        return f"{wanted} in {self.seconds:g} s"


@dataclass(frozen=True)
class Target:
    group: str
    case: str
    method: str
    plan: tuple[Checkpoint, ...]
    without: str = ""
    base: str = ""
    best: float | None = None
    gap: float | None = None
    hoped_gap: float | None = None
    seeds: int = 1
    memory_gb: float = 2.0

    @property
    def label(self) -> str:
        return f"{self.case} without {self.without}" if self.without else self.case

    @property
    def seconds(self) -> float:
        return self.plan[-1].seconds

    def load(self) -> api.Case:
        is_listed = not self.base and self.best is None
        case = api.load(_listing()[self.case][0] if is_listed else CASES / self.group / self.case)
        case.tables.pop(self.without, None)
        return case

    @property
    def best_known(self) -> float:
        return _listing()[self.base or self.case][1] if self.best is None else self.best


def read_targets() -> list[Target]:
    targets = []
    for group, entries in tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")).items():
        for entry in entries:
            cases, methods = entry.pop("cases"), entry.pop("methods", ["auto"])
            entry["plan"] = tuple(Checkpoint(**checkpoint) for checkpoint in entry["plan"])
            targets += [Target(group, case, method, **entry) for case in cases for method in methods]
    return targets


@cache
def _listing() -> dict[str, tuple[Path, float]]:
    listing: dict[str, tuple[Path, float]] = {}
    for folder, column in (
        (CASES / "paper", "best known"),
        (CASES / "plants", "best known"),
        (CASES / "public", "value"),
        (CASES / "mirplib", "value"),
    ):
        with (folder / "values.csv").open(encoding="utf-8", newline="") as file:
            listing |= {row["case"]: (folder / row["case"], float(row[column])) for row in csv.DictReader(file)}
    return listing
