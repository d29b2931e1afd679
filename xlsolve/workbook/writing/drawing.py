"""The drawing part that places a page's charts on its sheet."""

from xlsolve.workbook.writing.chart import chart_xml
from xlsolve.workbook.xlsx.contents import Contents, Sheet
from xlsolve.workbook.xlsx.markup import DECLARATION
from xlsolve.workbook.xlsx.pages import Page, Plot
from xlsolve.workbook.xlsx.values import coded

_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.{}+xml"
_GAP = 76_200
"""Above and to the left of a chart, in EMU: six points."""


def write_drawing(contents: Contents, sheet: Sheet, page: Page) -> str:
    """Write the parts of the page's charts. Returns the element by which the worksheet refers to them, if any."""
    if not page.plots:
        return ""
    package, links = contents.package, contents.link_namespace
    drawing = package.add(sheet.part, "../drawings/drawing{}.xml", f"{links}/drawing", _CONTENT_TYPE.format("drawing"))
    part, anchors = drawing.part or "", []
    for number, plot in enumerate(page.plots, 1):
        chart = package.add(part, "../charts/chart{}.xml", f"{links}/chart", _CONTENT_TYPE.format("drawingml.chart"))
        package.write(chart.part or "", chart_xml(plot, page.rows, sheet.name, contents).encode())
        anchors.append(_anchor(contents, plot, number, chart.id))
    xml = (
        f'{DECLARATION}<xdr:wsDr xmlns:xdr="{contents.drawing_namespace("spreadsheetDrawing")}" '
        f'xmlns:a="{contents.drawing_namespace("main")}">{"".join(anchors)}</xdr:wsDr>'
    )
    package.write(part, xml.encode())
    return f'<drawing xmlns:r="{links}" r:id="{drawing.id}"/>'


def _anchor(contents: Contents, plot: Plot, number: int, link_id: str) -> str:
    charts = contents.drawing_namespace("chart")
    return (
        f"<xdr:twoCellAnchor><xdr:from>{_corner(plot.columns.start, plot.rows.start, _GAP)}</xdr:from>"
        f"<xdr:to>{_corner(plot.columns.stop, plot.rows.stop, 0)}</xdr:to>"
        '<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr>'
        f'<xdr:cNvPr id="{number + 1}" name="Chart {number}" descr="{coded(plot.title)}"/><xdr:cNvGraphicFramePr/>'
        '</xdr:nvGraphicFramePr><xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm>'
        f'<a:graphic><a:graphicData uri="{charts}">'
        f'<c:chart xmlns:c="{charts}" xmlns:r="{contents.link_namespace}" r:id="{link_id}"/>'
        "</a:graphicData></a:graphic></xdr:graphicFrame><xdr:clientData/></xdr:twoCellAnchor>"
    )


def _corner(column: int, row: int, offset: int) -> str:
    return (
        f"<xdr:col>{column}</xdr:col><xdr:colOff>{offset}</xdr:colOff>"
        f"<xdr:row>{row}</xdr:row><xdr:rowOff>{offset}</xdr:rowOff>"
    )
