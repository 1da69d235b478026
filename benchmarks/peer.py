"""What a user would otherwise pick: the textbook model on stand-alone HiGHS."""

import time
from collections.abc import Callable
from math import isfinite
from typing import Any

import highspy
import numpy as np

from benchmarks.measure import PeakMemory
from benchmarks.record import Record
from benchmarks.targets import Target
from engine.model.build import build_model
from engine.model.program import Program
from engine.runner.cases import prepare


def run_peer(send: Callable[[Record], None], record: Record, target: Target) -> None:
    memory, case, started = PeakMemory(), target.load(), time.monotonic()
    problem = prepare(case, None)[0]
    highs = loaded(build_model(problem, strong=False).program)
    record.sign = problem.objective.sign

    def note(cost: float, bound: float) -> None:
        record.seconds, record.memory_gb = round(time.monotonic() - started, 2), memory.gb
        record.bound = record.sign * bound if isfinite(bound) else None
        if isfinite(cost) and record.sign * cost != record.value:
            record.trace.append((record.seconds, record.sign * cost))
        send(record)  # as it goes, because HiGHS may overrun and be ended

    highs.cbMipImprovingSolution.subscribe(
        lambda event: note(event.data_out.objective_function_value, event.data_out.mip_dual_bound)
    )
    highs.setOptionValue("threads", record.threads)
    highs.setOptionValue("time_limit", max(0.0, started + record.limit_s - time.monotonic()))
    highs.run()
    info = highs.getInfo()
    has_plan = info.primal_solution_status == highspy.kSolutionStatusFeasible
    note(info.objective_function_value if has_plan else np.inf, info.mip_dual_bound)


def loaded(program: Program) -> Any:
    highs, matrix = highspy.Highs(), program.by_column
    highs.setOptionValue("output_flag", False)
    status = highs.passModel(
        len(program), matrix.shape[0], matrix.nnz, int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize),
        program.offset, program.cost, program.lower, program.upper, program.row_lower, program.row_upper,
        matrix.indptr, matrix.indices, matrix.data, program.integer.astype(np.int32),
    )  # fmt: skip
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the model")
    return highs
