"""Scenarios side by side, investments, and the pack for management."""

from engine.files.pack.writing import require_pack_target
from engine.studies.business_case import has_investments
from engine.studies.business_case.answer import BusinessCase
from engine.studies.comparison import differ_surely
from engine.studies.designs import holding
from engine.studies.hedging.probabilities import adds_up, offered_probabilities, with_probabilities
from engine.studies.run import Run
from engine.studies.service_curve import has_service_curve
from engine.studies.tables import TOO_CLOSE, runs_done
