"""The commands that make many solves: compare, sensitivity, business-case, hedge, service-curve and pack."""

import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from threading import Event
from typing import Any

from engine import api
from engine.api import Case
from engine.cli.arguments import options_of
from engine.cli.cases import load
from engine.cli.plans import about_plan, bound_data, bound_line
from engine.cli.saving import require_writable, tell_backup
from engine.cli.terminal import (
    NO_VALID_PLAN,
    SUCCESS,
    Answer,
    listed,
    progress_bar,
    stop_on_interrupt,
    tell,
    tell_findings,
)
from engine.data.findings import CaseError
from engine.files.backups import write_output
from engine.files.pack.writing import require_pack_target, require_study_target
from engine.files.source import readers_of
from engine.runner.cases import check_planned
from engine.studies import store
from engine.studies.tables import Study, runs_done


def compare(arguments: Namespace) -> Answer:
    scenarios = arguments.scenarios + arguments.scenario
    return _study(arguments, api.load(arguments.case), api.compare, scenarios=scenarios)[1]


def business_case(arguments: Namespace) -> Answer:
    study, answer = _study(arguments, api.load(arguments.case), api.business_cases, scenario=arguments.scenario)
    # That no plan exists with or without an investment is an answer too.
    is_whole = all(run.state == "finished" for run in study.runs) and all(case.is_answered for case in study.cases)
    answer.code = SUCCESS if is_whole and study.cases else NO_VALID_PLAN
    return answer


def hedge(arguments: Namespace) -> Answer:
    probabilities = _probabilities(arguments.probability)
    study, answer = _study(arguments, api.load(arguments.case), api.hedge, probabilities=probabilities)
    answer.code = SUCCESS if study.best else NO_VALID_PLAN
    answer.lines[:0] = [f"Status: {study.status}", *bound_line(study.bound, study.gap, study.bound_note), ""]
    answer.data |= {"status": study.status, "objective": study.objective, "accounts": study.accounts or None}
    answer.data |= bound_data(study.bound, study.gap, study.bound_note) | {"probabilities": study.probabilities}
    return answer


def _probabilities(words: list[str]) -> dict[str, float]:
    shares: dict[str, float] = {}
    for word in words:
        name, _, text = (part.strip() for part in word.rpartition("="))
        try:
            share = float(Fraction(text.removesuffix("%").replace(",", ".")) / (100 if text.endswith("%") else 1))
        except (ValueError, ArithmeticError):
            name = ""
        if not name:
            raise CaseError(f"--probability {word} is not a scenario's name and a number, such as High=0.7.")
        if name in shares:
            raise CaseError(f'"{name}" is given two probabilities. Give it one.')
        shares[name] = share
    return shares


def service_curve(arguments: Namespace) -> Answer:
    settings = {"scenario": arguments.scenario, "runs": arguments.runs}
    study, answer = _study(arguments, api.load(arguments.case), api.service_curve, **settings)
    answer.code = SUCCESS if study.points and all(run.state == "finished" for run in study.runs) else NO_VALID_PLAN
    return answer


def sensitivity(arguments: Namespace) -> Answer:
    if arguments.chart is not None and arguments.chart.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise CaseError(f"The chart {arguments.chart} must end in .png, .svg or .pdf.")
    require_writable(arguments.chart)
    settings = {"spread": arguments.spread, "steps": arguments.steps, "scenario": arguments.scenario}
    case = api.load(arguments.case)
    study, answer = _study(arguments, case, api.sensitivity, **settings)
    if arguments.chart is not None and study.base is not None:
        kind = arguments.chart.suffix.lower()[1:]
        tell_backup(write_output(arguments.chart, arguments.display.tornado(study, kind), kind, readers_of(case)))
        answer.lines.append(f"Drew {arguments.chart}.")
    return answer


def write_pack(arguments: Namespace) -> Answer:
    require_writable(*arguments.output, arguments.keep)
    for path in arguments.output:
        require_pack_target(path)
    result = check_planned(case := load(arguments.case))
    with stop_on_interrupt() as stop, _running(arguments, stop, arguments.keep) as settings:
        pack = api.pack(case, studies=not arguments.no_studies, **settings)
    for path in arguments.output:
        tell_backup(api.save_pack(pack, path, case))
    pages = {page.name: page.headline for page in pack.pages}
    answer = about_plan(result, [f"{name}: {headline}" for name, headline in pages.items()], {"pages": pages})
    answer.lines += [f"Wrote {path}." for path in arguments.output]
    return answer


def _study(arguments: Namespace, case: Case, make: Callable[..., Any], **settings: Any) -> tuple[Any, Answer]:
    started, output = time.monotonic(), arguments.output
    told = tell_findings(api.validate(case))
    require_writable(output, arguments.keep)
    if output is not None:
        require_study_target(output)
    folder = arguments.keep or (output and output.absolute().with_name(f"{output.name}.runs"))
    with stop_on_interrupt() as stop:
        with _running(arguments, stop, folder) as running:
            study = make(case, **running, **settings)
        answer = _answer(study)
        if output is not None:
            tell_backup(api.save_study(study, output, case))
            answer.add_paragraph([f"Wrote {output}."])
    if folder and folder.exists() and any(run.state != "finished" for run in study.runs):
        tell(f"The finished runs are kept in {folder}. The same command goes on from there.")
    elif folder and not arguments.keep:
        store.clear(folder)
    answer.data |= told | {"seconds": time.monotonic() - started}
    return study, answer


@contextmanager
def _running(arguments: Namespace, stop: Event, folder: Path | None) -> Iterator[dict[str, Any]]:
    """The arguments that every study takes, with a progress bar."""
    options = options_of(arguments)

    def show(study: Study) -> None:
        running = [run for run in study.runs if run.state == "running"]
        under_way = sum(min(1.0, run.seconds / (options.time_limit_s or 1.0)) for run in running)
        done = sum(run.is_over for run in study.runs)
        bar.set_description_str(f"{runs_done(study)}, {len(running)} under way", refresh=False)
        bar.update((done + under_way) / max(1, len(study.runs)) - bar.n)

    with progress_bar("{percentage:3.0f}%|{bar:20}| {elapsed}  {desc}") as bar:
        yield {"options": options, "on_progress": show, "stop": stop, "folder": folder, "cluster": arguments.cluster}


def _answer(study: Study) -> Answer:
    base = study.runs[0]
    is_whole = all(run.state == "finished" and run.has_plan for run in study.runs)
    answer = Answer(SUCCESS if is_whole else NO_VALID_PLAN)
    for title, table in study.tables().items():
        if title in ("Verdicts", "Soft limits", "Problems"):
            answer.data[title.lower()] = sentences = [": ".join(row) for row in table.itertuples(index=False)]
            answer.add_paragraph(listed(title, sentences))
        else:
            answer.add_table("Accounts by run" if title == "Accounts" else title, table)
    answer.data |= {"status": base.status, "objective": base.objective, "second objective": base.second_objective}
    answer.data |= {"bound": base.bound, "accounts": base.accounts or None}
    return answer
