"""What the solver benchmark keeps of a run, and the file in which the runs add up."""

import json
from dataclasses import asdict, dataclass, field
from math import inf
from pathlib import Path

from benchmarks.targets import ROUNDING, Checkpoint, Target

PEER = "peer"


@dataclass
class Record:
    case: str
    method: str
    seed: int
    limit_s: float
    threads: int
    best_known: float
    sign: float = 1.0  # -1 where more is better
    trace: list[tuple[float, float]] = field(default_factory=list)  # the seconds and value of each better plan
    bound: float | None = None
    no_penalty_s: float | None = None  # measured only where a target asks for it
    seconds: float = 0.0
    met_s: float | None = None  # if the run was ended because its targets were met
    memory_gb: float | None = None
    failure: str = ""
    commit: str = ""
    machine: str = ""

    @property
    def key(self) -> tuple[str, str, int]:
        return self.case, self.method, self.seed

    @property
    def value(self) -> float | None:
        return self.value_at(inf)

    @property
    def gap(self) -> float:
        return inf if not self.value or self.bound is None else abs(self.value - self.bound) / abs(self.value)

    @property
    def overrun_s(self) -> float:
        return max(0.0, self.seconds - self.limit_s)

    def value_at(self, seconds: float) -> float | None:
        return next((value for at, value in reversed(self.trace) if at <= seconds), None)

    def excess(self, value: float | None) -> float:
        """How much worse than the best known, as a share of it."""
        return inf if value is None else self.sign * (value - self.best_known) / abs(self.best_known)

    def excess_at(self, checkpoint: Checkpoint) -> float:
        # What a run gives at its own time limit is its answer, which may take a moment to arrive.
        return self.excess(self.value_at(inf if checkpoint.seconds >= self.limit_s else checkpoint.seconds))

    def seconds_to(self, within: float) -> float:
        return next((at for at, value in self.trace if self.excess(value) <= within + ROUNDING), inf)

    def has_met(self, target: Target) -> bool:
        """Whether every figure that the target asks for has been reached, in time or not."""
        for checkpoint in target.plan:
            if checkpoint.any_plan and not self.trace:
                return False
            if checkpoint.beats_peer or (checkpoint.no_penalty and self.no_penalty_s is None):
                return False
            if checkpoint.within is not None and self.seconds_to(checkpoint.within) == inf:
                return False
        return target.gap is None or self.gap <= target.gap


Records = dict[tuple[str, str, int], Record]


def read_records(path: Path) -> Records:
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return {record.key: record for record in (Record(**json.loads(line)) for line in lines)}


def add_record(path: Path, record: Record) -> Records:
    """A new run replaces the earlier one of its case, method and seed."""
    records = read_records(path) | {record.key: record}
    draft = path.with_suffix(".draft")
    draft.write_text("".join(json.dumps(asdict(records[key])) + "\n" for key in sorted(records)), encoding="utf-8")
    draft.replace(path)
    return records
