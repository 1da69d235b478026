"""What importing keeps in a case: how each file is read."""

from engine.data.columns import Sheet
from engine.data.schema.words import key, text

IMPORT_MAPPINGS = Sheet(
    "Import mappings", "How each remembered file is read. To forget an import, delete its rows.",
    (
        key("import", "The import's name."),
        key("choice", "What was chosen, such as file, heading or default."),
        key("column", "The column that the choice is about. May be blank.", required=False),
        text("value", "What it was set to."),
    ),
    unique=False, since=2,
)  # fmt: skip
