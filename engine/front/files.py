"""Opening and saving."""

from engine import __version__
from engine.data.findings import NotACase
from engine.files.atomic import OWNER, replace_file
from engine.files.backups import write_output
from engine.files.upgrading import taken_up
from engine.files.writing import ChangedOnDisk, changed_on_disk, losses, write_case
from engine.methods.outcome import Outcome
from engine.runner.budgets import budget_tables
from engine.runner.reports import diagnosis_of, summary_of_plan
