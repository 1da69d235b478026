"""Reading another system's table into a case."""

from engine.files.grid import Grid, cell_name
from engine.files.importing import Change, ForeignFile, Imported, Mapping, preview, read_remembered, remembered
from engine.files.importing.foreign import headings_of
from engine.files.importing.mapping import ADD, MATRICES, REPLACE, SKIP, TARGETS, UPDATE, unit_choices
from engine.files.importing.memory import remember
from engine.files.importing.names import ADDABLE, listed
from engine.files.importing.outcome import (
    BEFORE_START,
    CANCELLED,
    CHANGED,
    CONVERTED,
    NEW,
    NO_FACTOR,
    SAME,
    TWO_READINGS,
    UNKNOWN_NAME,
)
from engine.files.importing.proposals import proposed_mapping, proposed_place, sources_in_order
from engine.files.layout.finder import heading_text
from engine.files.layout.headings import any_unit
