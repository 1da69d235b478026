"""How big a file may be. The limits lie well above real use and keep reading within 2 GB of memory."""

from engine.data.findings import CaseError

MAX_ROWS = 1_048_576  # in a sheet, as in Excel
MAX_COLUMNS = 16_384
MAX_CELLS = 16_000_000  # in the rectangles that a case's sheets fill
MAX_FILE_BYTES = 200_000_000  # a workbook, or a folder's CSV files together
MAX_UNPACKED_BYTES = 600_000_000
MAX_PIECE_BYTES = 150_000_000  # of XML that has to be held whole


def check_extent(sheet: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise CaseError(f"{sheet} has more than {MAX_ROWS:,} rows, which is the limit for a sheet.")
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise CaseError(
            f"{sheet} spreads over {rows:,} rows and {columns:,} columns, and the limit is {MAX_CELLS:,} cells in "
            f"{MAX_COLUMNS:,} columns; look for a stray cell far from the table."
        )


def check_bytes(name: str, size: int, limit: int, verb: str = "holds") -> None:
    if size > limit:
        raise CaseError(f"{name} {verb} {size / 1e6:,.0f} MB, and the limit is {limit / 1e6:,.0f} MB.")
