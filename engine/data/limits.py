"""The largest case that Tankline takes. Each limit is far above real use, and is checked before anything is built."""

MAX_PERIODS = 20_000
MAX_SLICES_PER_PERIOD = 1_000
MAX_SLICES = 200_000  # at one location, over the horizon
MAX_HORIZON_DAYS = 73_050  # 200 years
MIN_PERIOD_DAYS = 1e-4  # about 9 seconds; shorter ones drown in the tolerances
MAX_NUMBER = 1e15  # solvers take larger numbers for infinity
MAX_MODEL_SIZE = 20_000_000  # decisions, as validation estimates them
