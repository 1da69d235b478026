"""A schedule as bars, and changing it by hand."""

from engine.analysis.colours import mode_colours, product_colours
from engine.analysis.reports.blends import quality_row
from engine.analysis.run_flows import expected_flows, planned_shares, run_flows
from engine.analysis.timelines.berths import NOT_DELIVERED, Visit, visits
from engine.analysis.timelines.berths import lanes as berth_lanes
from engine.analysis.timelines.farm import TankBar, spread_pools, tank_bars
from engine.analysis.timelines.reactors import DrawnRun, drawn_runs, reactor_bars
from engine.analysis.timelines.vessels import VesselBar, vessel_bars
from engine.check.result import Sailing
from engine.editor.by_hand import Completed, Hold, complete_holding, hold_of_runs, take_down, with_blank_plan
from engine.editor.delays import delay_runs
from engine.problem.editing.edits import (
    Mix,
    Stretch,
    add_run,
    change_mode,
    change_run,
    delete_run,
    move_run,
    resize_run,
)
from engine.problem.editing.pins import (
    is_pinned,
    pin_run,
    pin_switch,
    pin_voyage,
    unpin_run,
    unpin_switch,
    unpin_voyage,
)
from engine.problem.editing.switch_edits import add_switch, delete_switch, move_switch, slices_for
from engine.problem.editing.voyage_edits import (
    Parcel,
    add_voyage,
    balanced,
    cargo_pins,
    delay_voyage,
    delete_voyage,
    end_to_end,
    move_voyage,
    next_free_day,
    parcels_of,
    products_for,
    routes_for,
    set_cargo,
)
from engine.problem.problem import NONE, Mode, Reactor, Span, Voyage
from engine.problem.rates import Recipes, rate_of, shares_for
from engine.problem.tanks import Switch
