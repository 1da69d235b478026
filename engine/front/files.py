"""Opening and saving."""

from engine import __version__
from engine.data.findings import NotACase
from engine.files.atomic import OWNER, replace_file
from engine.files.backups import write_output
from engine.files.upgrading import taken_up
from engine.files.writing import ChangedOnDisk, changed_on_disk, losses
from engine.saving import save_snapshot
