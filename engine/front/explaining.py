"""Why a plan is as it is, and what one more order would do to it."""

from engine.analysis.attention import Notice, needs_attention
from engine.analysis.promise import in_words, replan_words
from engine.analysis.remedies.diagnosis import Relaxation
from engine.analysis.reports.causes import causes
from engine.analysis.service import owed_demand
from engine.analysis.shortages import Shortage, by_cause
from engine.runner.bottlenecks import bottlenecks_in_time
from engine.runner.explaining import limits_to_relax, shortages
from engine.runner.promising import promise_apart
from engine.runner.solving import analyst
