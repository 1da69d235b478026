"""Names for new sheets and files that clash with none of the planner's."""

import re
from itertools import chain, count

OURS = " (Tankline)"  # ends the name of a sheet whose own name the planner has taken
_LONGEST = 31  # Excel's limit
# Excel keeps a sheet History for itself, and Windows takes the others for devices, whatever follows a dot.
_RESERVED = re.compile(r"history$|(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³])(?= *(\.|$))", re.IGNORECASE)


class Names:
    def __init__(self, taken: list[str]) -> None:
        self._taken = {name.casefold() for name in taken}

    def claim(self, wanted: str) -> str:
        """The name, fit for a sheet and for a file on Windows, and marked as ours if it was taken."""
        base = re.sub(r'[\[\]:*?/\\<>|"\x00-\x1f]', "_", wanted).strip("' .") or "Sheet"
        if reserved := _RESERVED.match(base):
            base = f"{reserved[0]}_{base[reserved.end() :]}"
        endings = chain(["", OURS], (f" (Tankline {number})" for number in count(2)))
        names = (base[: _LONGEST - len(ending)].rstrip("'") + ending for ending in endings)
        name = next(name for name in names if name.casefold() not in self._taken)
        self._taken.add(name.casefold())
        return name
