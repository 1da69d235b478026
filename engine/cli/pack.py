"""The command that writes the pack for management."""

from argparse import Namespace
from pathlib import Path

from engine.cli.arguments import Commands, add_command, add_options, options_of
from engine.cli.cases import load
from engine.cli.saving import require_writable, tell_backup
from engine.cli.terminal import Answer, checked_answer, faults_of, progress_bar, stop_on_interrupt


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "pack", _pack, "write a few pages on the plan for management")
    parser.epilog = "Each investment is valued and each scenario solved. The time limit holds for each of those runs."
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        type=Path,
        action="append",
        required=True,
        help=".pdf or .xlsx; may be repeated",
    )
    parser.add_argument("--no-studies", action="store_true", help="solve nothing: the plan alone")
    parser.add_argument("--keep", metavar="FOLDER", type=Path, help="keep finished runs here, and use those it holds")
    parser.add_argument("--cluster", metavar="ADDRESS", help="a Dask scheduler, whose workers do the runs")
    add_options(parser)


def _pack(arguments: Namespace) -> Answer:
    from engine import api
    from engine.files.pack.writing import require_pack_target
    from engine.runner.cases import check_planned
    from engine.studies.pack import runs_done

    require_writable(*arguments.output, arguments.keep)
    for path in arguments.output:
        require_pack_target(path)
    case, options = load(arguments.case), options_of(arguments)
    answer = checked_answer(check_planned(case))
    with stop_on_interrupt() as stop, progress_bar("{elapsed}  {desc}") as bar:
        pack = api.pack(
            case,
            options,
            studies=not arguments.no_studies,
            on_progress=lambda study: bar.set_description_str(runs_done(study)),
            stop=stop,
            folder=arguments.keep,
            cluster=arguments.cluster,
        )
    for path in arguments.output:
        tell_backup(api.save_pack(pack, path, case))
    answer.data["pages"] = {page.name: page.headline for page in pack.pages}
    answer.lines = [f"{page.name}: {page.headline}" for page in pack.pages] + faults_of(answer)
    answer.lines += [f"Wrote {path}." for path in arguments.output]
    return answer
