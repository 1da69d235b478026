"""How the parts of a Problem refer to each other and to time."""

NONE = -1  # a blank reference
Span = tuple[float, float]  # in days from the start of the horizon
Place = tuple[int, int]  # location and product
