"""A small coal balance as a real file, for tests of what a file shows besides its values."""

import io
import re
import zipfile
from pathlib import Path

import openpyxl

from xlsolve.running.pipeline import Job, work_on
from xlsolve.workbook.xlsx.package import pack

COAL = {
    "Settings": [["Setting", "Value"], ["Model", "transport"]],
    "Deposits": [["Deposit", "Capacity", "Price"], ["Pit", 60, 10], ["Mine", 50, 20], ["Port", 100, 30]],
    "Regions": [["Region", "Demand"], ["North", 40], ["South", 50]],
    "Transport": [["From \\ To", "North", "South"], ["Pit", 2, 5], ["Mine", 4, 3], ["Port", 6, 1]],
}
COST = 1470

FARMS = {
    "Settings": [["Setting", "Value"], ["Model", "spatial"]],
    "Producers": [["Producer", "Land"], ["Hill", 10], ["Vale", 20]],
    "Yields": [["Producer \\ Product", "Wheat", "Oats"], ["Hill", 2, 3], ["Vale", 4, 2]],
    "Costs": [["Producer \\ Product", "Wheat", "Oats"], ["Hill", 1, 1], ["Vale", 1, 1]],
    "Demand": [
        ["Centre", "Product", "Curve", "A", "B"],
        ["Hill", "Wheat", "linear", 20, 0.1],
        ["Vale", "Oats", "linear", 15, 0.1],
    ],
    "Transport": [["From \\ To", "Hill", "Vale"], ["Hill", 0, 1], ["Vale", 5, 0]],
}
RENT = 780

TABLE = {
    "Settings": [["Setting", "Value"], ["Model", "production-prices"], ["Profit on", "inputs"]],
    "Industries": [
        ["Industry", "Output", "Wages", "Consumption"],
        ["Corn", 100, 30, 50],
        ["Iron", 200, 50, 60],
        ["Cloth", 150, 40, 90],
    ],
    "Balance": [
        ["Supplier \\ User", "Corn", "Iron", "Cloth"],
        ["Corn", 10, 15, 20],
        ["Iron", 20, 60, 30],
        ["Cloth", 5, 25, 15],
    ],
}
RATE = 0.6417755613460374


def workbook(sheets=COAL, **changed):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (sheets | {name.replace("_", " "): rows for name, rows in changed.items()}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def as_bytes(book):
    if isinstance(book, bytes):
        return book
    book.save(data := io.BytesIO())
    return data.getvalue()


def parts_of(book):
    with zipfile.ZipFile(io.BytesIO(as_bytes(book))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def with_saved_values(book, values, options):
    """`values` has what each formula is saved with, by its text, and `options` the attributes of calcPr."""
    parts = parts_of(book)

    def saved(found):
        return b"<f>%b</f><v>%r</v>" % (found[1], values[found[1].decode()])

    parts = {name: re.sub(rb"<f>([^<]*)</f><v ?/?>(?:</v>)?", saved, data) for name, data in parts.items()}
    parts["xl/workbook.xml"] = re.sub(rb"<calcPr[^>]*>", b"<calcPr %b/>" % options.encode(), parts["xl/workbook.xml"])
    return pack(parts)


def work(book, name="book.xlsx", force=False):
    return work_on(Job(name, as_bytes(book), force=force, only_copy=False, keep_tables=True))


def headline(outcome):
    assert outcome.status == "solved", outcome.errors
    return outcome.report.values[0].value


def places(messages):
    return [message.place for message in messages if message.sheet]


def written(book, folder, name="book.xlsx"):
    (path := Path(folder, name)).write_bytes(as_bytes(book))
    return path
