"""Tables from other systems, such as an order list or a stock list, read into a case.

`guessing` completes a mapping, `rows` reads the file by it, `matching` finds the case's rows that it means, and
`updating` says what changes. `importer` puts these together, and `memory` keeps the mapping in the case.
`proposals` is where the import dialog starts from.
"""

from engine.files.importing.calls import import_file, read_remembered
from engine.files.importing.foreign import ForeignFile
from engine.files.importing.importer import preview
from engine.files.importing.mapping import Mapping
from engine.files.importing.memory import remembered
from engine.files.importing.outcome import Change, Imported

__all__ = ["Change", "ForeignFile", "Imported", "Mapping", "import_file", "preview", "read_remembered", "remembered"]
