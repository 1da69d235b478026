"""Where a plan came from, and what is left of its proof after an edit or a pin."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from engine.check.result import Result
from engine.data.case import Case, Table
from engine.data.fingerprint import fingerprint
from engine.runner.proof import Proof


@dataclass(frozen=True)
class Pedigree:
    proof: Proof | None = None  # for the inputs that the plan was made for
    earlier: Result | None = None  # the plan before the last solve, or before this row of edits by hand
    by_hand: bool = False

    def after_edit(self, before: Result | None) -> "Pedigree":
        return Pedigree(self.proof and self.proof.after_edit(), self.earlier if self.by_hand else before, by_hand=True)

    def is_stand_in(self, result: Result | None) -> bool:
        """Whether the plan came from an infeasible solve and still breaks rules, even if inputs have changed since."""
        return self.proof is not None and self.proof.status == "infeasible" and not (result and result.keeps_rules)


def with_pins(case: Case, tables: Mapping[str, Table], proof: Proof | None, frees: bool) -> tuple[Case, Proof | None]:
    """Pins of a current plan leave it as valid as it was, so it stays current. Whatever is freed ends its proof."""
    pinned = replace(case, tables=case.tables | dict(tables))
    pinned.tables["Settings"] = pinned["Settings"].copy()
    pinned.set_setting("plan fingerprint", fingerprint(pinned))
    # More pins can only make the best possible worse, so a bound holds. Moving their end may free something.
    keeps_end = case.setting("pinned until") in (None, pinned.setting("pinned until"))
    return pinned, proof if keeps_end and not frees else None
