"""Small .xls, .xlsb and .ods workbooks, built from their specifications."""

import struct

from xlsolve.workbook.xlsx.package import pack

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_END, _FREE = 0xFFFFFFFE, 0xFFFFFFFF
DATE_STYLE, PERCENT_STYLE = 1, 2


def brt(kind, data=b""):
    """An .xlsb record."""

    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    return seven_bits(kind) + seven_bits(len(data)) + data


def wide(text):
    units = text.encode("utf-16-le")
    return struct.pack("<I", len(units) // 2) + units


def brt_row(row):
    return brt(0, struct.pack("<I13x", row))


def brt_cell(kind, column, data, style=0):
    return brt(kind, struct.pack("<II", column, style) + data)


def brt_rows(rows):
    return b"".join(
        brt_row(number)
        + b"".join(
            brt_cell(6, column, wide(cell)) if isinstance(cell, str) else brt_cell(5, column, struct.pack("<d", cell))
            for column, cell in enumerate(row)
            if cell is not None
        )
        for number, row in enumerate(rows)
    )


def xlsb_parts(sheets, after=b"", from_1904=False):
    """`sheets` maps names to cell records. The one shared text is `shared`."""
    numbered = list(enumerate(sheets, 1))
    links = [(f"worksheets/sheet{number}.bin", "worksheet") for number, _ in numbered]
    listed = b"".join(brt(156, struct.pack("<II", 0, n) + wide(f"rId{n}") + wide(name)) for n, name in numbered)
    styles = b"".join(brt(47, struct.pack("<HH12x", 0, number)) for number in (0, 164, 10))
    return {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="bin" '
        'ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>'.encode(),
        "_rels/.rels": _links([("xl/workbook.bin", "officeDocument")]),
        "xl/_rels/workbook.bin.rels": _links(
            [*links, ("styles.bin", "styles"), ("sharedStrings.bin", "sharedStrings")]
        ),
        "xl/workbook.bin": b"".join(
            [brt(131), brt(153, struct.pack("<I8x", from_1904)), brt(143), listed, brt(144), brt(132)]
        ),
        "xl/sharedStrings.bin": brt(159, struct.pack("<II", 1, 1)) + brt(19, b"\0" + wide("shared")) + brt(160),
        "xl/styles.bin": b"".join(
            [
                *(brt(615, struct.pack("<I", 1)), brt(44, struct.pack("<H", 164) + wide("dd.mm.yyyy")), brt(616)),
                *(brt(626, struct.pack("<I", 1)), brt(47, bytes(16)), brt(627)),
                *(brt(617, struct.pack("<I", 3)), styles, brt(618)),
            ]
        ),
    } | {
        f"xl/worksheets/sheet{number}.bin": b"".join(
            [brt(129), brt(148, bytes(16)), brt(145), sheets[name], brt(146), after, brt(130)]
        )
        for number, name in numbered
    }


def _links(targets):
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_OFFICE}/{kind}" Target="{target}"/>'
        for number, (target, kind) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{links}</Relationships>'.encode()


def biff(kind, data=b""):
    """An .xls record."""
    return struct.pack("<HH", kind, len(data)) + data


def biff_cell(kind, row, column, data, style=0):
    return biff(kind, struct.pack("<3H", row, column, style) + data)


def biff_formula(row, column, kind, value=0):
    """A formula whose saved value is no number: a text (0), a truth value (1), an error (2) or an empty text (3)."""
    return biff_cell(0x06, row, column, struct.pack("<BxB3xH8x", kind, value, 0xFFFF))


def substream(records, version=0x600):
    return biff(0x809, struct.pack("<HH12x", version, 0x10)) + records + biff(0x0A)


def xls(cells, shared=b"", version=0x600, name="Inputs"):
    """One sheet. `shared` holds further records for the workbook as a whole."""

    def head(start):
        styles = b"".join(biff(0xE0, struct.pack("<HH16x", 0, number)) for number in (0, 14, 10))
        sheet = biff(0x85, struct.pack("<IBBBB", start, 0, 0, len(name), 0) + name.encode())
        return substream(shared + styles + sheet, version)

    stream = (head(len(head(0))) + substream(cells)).ljust(4096, b"\0")
    count = -(-len(stream) // 512)
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x8I109I", 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, _END, 0, _END, 0, 0, *[_FREE] * 108
    )
    table = struct.pack("<128I", 0xFFFFFFFD, _END, *range(3, count + 2), _END, *[_FREE] * (126 - count))
    directory = _entry("Root Entry", 5, 1, _END, 0) + _entry("Workbook", 2, _FREE, 2, len(stream))
    return header + table + directory.ljust(512, b"\0") + stream.ljust(512 * count, b"\0")


def _entry(name, kind, child, start, size):
    units = name.encode("utf-16-le")
    return struct.pack("<64sHBB3I36xIQ", units, len(units) + 2, kind, 1, _FREE, _FREE, child, start, size)


def ods_parts(rows, name="Inputs", head=""):
    """One sheet with this XML for its rows. The prefixes t:, o: and x: stand for table, office and text."""
    spaces = {"t": "table", "o": "office", "x": "text", "s": "style"}
    declared = " ".join(f'xmlns:{p}="urn:oasis:names:tc:opendocument:xmlns:{s}:1.0"' for p, s in spaces.items())
    content = (
        f"{head}<o:document-content {declared} "
        'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"><o:body><o:spreadsheet>'
        f'<t:table t:name="{name}">{rows}</t:table></o:spreadsheet></o:body></o:document-content>'
    )
    return {"mimetype": b"application/vnd.oasis.opendocument.spreadsheet", "content.xml": content.encode()}


def ods_row(*cells, times=1):
    return f'<t:table-row t:number-rows-repeated="{times}">{"".join(cells)}</t:table-row>'


def ods_cell(attributes="", content="", times=1):
    return f'<t:table-cell t:number-columns-repeated="{times}" {attributes}>{content}</t:table-cell>'


def write(path, content):
    path.write_bytes(content if isinstance(content, bytes) else pack(content))
    return path
