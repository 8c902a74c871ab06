"""How large an input may be. Each limit is far above real use, and is tested before the work."""

from planner.language import Text
from planner.study.source import column_letters

FILE_MB = 200
UNPACKED_MB = 1000  # of a compressed file
ROWS = 200_000  # of a sheet, down to its last value
SHEET_CELLS = 10_000_000  # in the rectangle that a sheet's values span
MATRIX_CELLS = 100_000  # alternatives times scenarios


class SheetTooLarge(Exception):
    def __init__(self, height: int, width: int) -> None:
        super().__init__(height, width)
        self.fault = (
            Text(
                "The sheet has values as far as row {row:,} and column {column}; the "
                "limits are {rows:,} rows and {cells:,} cells.",
                row=height,
                column=column_letters(width - 1),
                rows=ROWS,
                cells=SHEET_CELLS,
            ),
            Text("Delete what lies outside the table."),
        )


def check_extent(height: int, width: int) -> None:
    """Readers call this as values appear, and before they make room for them."""
    if height > ROWS or height * width > SHEET_CELLS:
        raise SheetTooLarge(height, width)
