"""The pack for management: what a plan decides and is worth, on about six pages."""

from collections.abc import Callable
from os import PathLike

from engine.analysis import clock
from engine.data.case import Case
from engine.data.scenarios import scenario_names
from engine.files.pack.document import Pack
from engine.methods.options import Options
from engine.runner.cases import check_planned
from engine.runner.explaining import shortages
from engine.runner.process import Stop
from engine.runner.solving import analyst, ask, check_options
from engine.studies.business_case import business_cases, has_investments
from engine.studies.comparison import compare
from engine.studies.pack import decisions, load, margins, money, risks, scenarios, service
from engine.studies.pack.telling import Telling
from engine.studies.tables import Study

_BOTTLENECKS, _BOTTLENECKS_S = 5, 10.0


def make_pack(
    case: Case,
    options: Options | None = None,
    *,
    studies: bool = True,
    on_progress: Callable[[Study], None] | None = None,
    stop: Stop | None = None,
    folder: str | PathLike[str] | None = None,
    cluster: str | None = None,
) -> Pack:
    """The pack for the case's plan, which `save_pack` writes.

    With `studies`, each investment is valued and each scenario solved, which the other arguments are for, as in
    `compare`. What `stop` cuts short is left out, and the pack says so.
    """
    check_options(options := options or Options())
    result, scenario = check_planned(case), case.setting("plan scenario")
    telling, valued, compared = Telling(result), None, None
    if studies and has_investments(result.problem):
        valued = business_cases(
            case, options, scenario=scenario, on_progress=on_progress, stop=stop, folder=folder, cluster=cluster
        )
    if studies and scenario_names(case):
        compared = compare(case, None, options, on_progress=on_progress, stop=stop, folder=folder, cluster=cluster)
    analysis = "engine.analysis.bottlenecks:find_bottlenecks"
    bottlenecks = ask(analyst(), analysis, result, _BOTTLENECKS, _BOTTLENECKS_S, stop=stop) or []
    pages = [
        decisions.page(telling, case, valued, bottlenecks),
        money.page(telling),
        service.page(telling, shortages(result, stop)),
        load.page(telling),
        margins.page(telling),
        scenarios.page(telling, scenario_names(case), compared, options),
        risks.page(telling),
    ]
    about = [telling.horizon, scenario and f"scenario {scenario}", f"made on {clock.now():%d %b %Y}"]
    return Pack(case.setting("name") or "Plan", " · ".join(filter(None, about)), list(filter(None, pages)))
