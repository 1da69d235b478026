"""Names for new sheets and files that clash with none of the planner's."""

import re
from itertools import chain, count

_LONGEST = 31  # Excel's limit


class Names:
    def __init__(self, taken: list[str]) -> None:
        self._taken = {name.casefold() for name in taken}

    def claim(self, wanted: str) -> str:
        """The name, fit for a sheet and for a file on Windows, and marked as ours if it was taken."""
        base = re.sub(r'[\[\]:*?/\\<>|"\x00-\x1f]', "_", wanted).strip("' .") or "Sheet"
        endings = chain(["", " (Tankline)"], (f" (Tankline {number})" for number in count(2)))
        names = (base[: _LONGEST - len(ending)].rstrip("'") + ending for ending in endings)
        name = next(name for name in names if name.casefold() not in self._taken)
        self._taken.add(name.casefold())
        return name
