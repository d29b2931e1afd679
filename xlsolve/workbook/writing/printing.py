"""How a page is printed."""

from xlsolve.tables.grid import column_letters, on_sheet
from xlsolve.workbook.xlsx.pages import Page

_WIDEST = 200
"""In characters. A wider page would be illegible on one sheet of paper, and runs across several."""


def fits_across(page: Page) -> bool:
    return sum(page.widths) <= _WIDEST


def print_setup(page: Page) -> str:
    """The worksheet's elements from `pageMargins` to `rowBreaks`."""
    size = 'fitToHeight="0"' if fits_across(page) else 'scale="70"'
    breaks = "".join(f'<brk id="{row}" max="16383" man="1"/>' for row in page.breaks)
    count = len(page.breaks)
    return (
        '<pageMargins left="0.6" right="0.6" top="0.6" bottom="0.7" header="0.3" footer="0.3"/>'
        f'<pageSetup paperSize="9" {size} orientation="{"landscape" if page.landscape else "portrait"}"/>'
        "<headerFooter><oddFooter>&amp;L&amp;8&amp;A&amp;R&amp;8&amp;P / &amp;N</oddFooter></headerFooter>"
        + (f'<rowBreaks count="{count}" manualBreakCount="{count}">{breaks}</rowBreaks>' if count else "")
    )


def print_names(page: Page, sheet: str, header: int) -> dict[str, str]:
    """The names that say what is printed and what is repeated. `header` is a row's number, or 0 for none."""
    names = {}
    if page.printed_rows:
        names["_xlnm.Print_Area"] = [f"$A$1:${column_letters(len(page.widths) - 1)}${page.printed_rows}"]
    if header:
        repeats = page.frozen_columns and not fits_across(page)
        labels = [f"$A:${column_letters(page.frozen_columns - 1)}"] if repeats else []
        names["_xlnm.Print_Titles"] = [*labels, f"${header}:${header}"]
    return {name: ",".join(on_sheet(sheet, cells) for cells in ranges) for name, ranges in names.items()}
