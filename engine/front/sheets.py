"""Typing a case: its schema, cells, calendar and scenarios."""

from engine.analysis.sea_distances import missing_sea_distances
from engine.data.arithmetic import product
from engine.data.calendar import INSTANT, Calendar, Grid
from engine.data.case import Cell, Table, Unreadable
from engine.data.cells import NUMERIC, Convention, format_cell, parse_cell, value_column
from engine.data.clipboard import block_text, parse_block, split_block
from engine.data.columns import SEPARATORS, Column, Kind
from engine.data.conversion import slots
from engine.data.dates import month_of
from engine.data.limits import MAX_NUMBER
from engine.data.names import fold, folded
from engine.data.numbers import number
from engine.data.scenarios import find_scenario
from engine.data.schema import ACCOUNTS, FORMAT_VERSION, PLAN_SHEETS, REQUIRED_SHEETS, SETTINGS, SHEETS
from engine.data.validation.shipping import NO_DISTANCES
from engine.data.versions import IN_THE_WAY, LATER_NAME, names_to_take_up, stated_version
from engine.sheets.draft import Draft, RefusedEdit, plan_part
from engine.sheets.entering import factor_of, in_another_unit
from engine.sheets.periods import (
    NewPeriod,
    dated_calendar,
    generate_periods,
    named_for,
    periods_by_cell,
    replaced_names,
    with_periods,
)
from engine.sheets.references import Dependents, carry_renames, dependents, known_names, suggestions
from engine.sheets.rows import SheetRows
from engine.sheets.scenarios import built_on, renamed_scenario, scenario_rows, without_scenario
