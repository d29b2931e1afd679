"""Why a file cannot be read, in the same words whatever its format."""

from xlsolve.core import limits
from xlsolve.core.faults import InvalidInput, Message


def not_a_workbook(name: str) -> InvalidInput:
    return InvalidInput(f"{name} is not a workbook, despite its name. Save it from Excel as .xlsx.")


def encrypted(name: str) -> InvalidInput:
    return InvalidInput(f"{name} is encrypted. Save a copy without a password or a sensitivity label.")


def damaged(name: str, reason: str) -> InvalidInput:
    return InvalidInput(f"{name} is damaged: {reason}. Use another copy, or open it in Excel and save it again.")


def too_large(name: str, excess: str) -> InvalidInput:
    return InvalidInput(f"{name} is too large: it {excess}. Copy only the model's tables into a new workbook.")


def too_much_text(name: str) -> InvalidInput:
    return too_large(name, f"holds more than {limits.MOST_TEXT / 1e6:,.0f} MB of text")


def too_many_cells(name: str) -> InvalidInput:
    return InvalidInput(
        f"{name} has more than {limits.MOST_CONVERTED_CELLS:,} filled cells, the limit in this format. "
        "Save it as .xlsx, or remove what the model does not need."
    )


def sheet_too_large(sheet: str) -> InvalidInput:
    text = (
        f"The sheet spans more than {limits.MOST_SHEET_CELLS:,} cells, which is the limit. "
        "Make the table smaller, and clear what lies outside it."
    )
    return InvalidInput([Message(text, sheet)])
