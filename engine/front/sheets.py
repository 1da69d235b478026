"""Typing a case: its schema, cells, calendar and scenarios."""

from engine.analysis.sea_distances import missing_sea_distances
from engine.data.arithmetic import calculated, product
from engine.data.calendar import INSTANT, Calendar, Grid
from engine.data.case import Cell, Table, Unreadable
from engine.data.cells import NUMERIC, Convention, format_cell, parse_cell, value_column
from engine.data.clipboard import block_text, parse_block, split_block
from engine.data.columns import SEPARATORS, Column, Kind
from engine.data.conversion import Label, UnitError, factor, slots
from engine.data.dates import month_of
from engine.data.fingerprint import fingerprint
from engine.data.limits import MAX_NUMBER
from engine.data.names import fold
from engine.data.numbers import number
from engine.data.scenarios import apply_scenario, find_scenario
from engine.data.schema import ACCOUNTS, FORMAT_VERSION, INPUT_SHEETS, PLAN_SHEETS, REQUIRED_SHEETS, SETTINGS, SHEETS
from engine.data.validation.shipping import NO_DISTANCES
from engine.data.versions import IN_THE_WAY, LATER_NAME, names_to_take_up, stated_version
from engine.data.written import measures_of
from engine.files.layout.headings import match_name, unit_of
from engine.sheets.draft import Draft, RefusedEdit
from engine.sheets.periods import NewPeriod, generate_periods, named_as_before
from engine.sheets.references import Dependents, carry_renames, dependents, known_names, suggestions
from engine.sheets.rows import SheetRows, folded
