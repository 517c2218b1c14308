"""Builds Excel, Word, OpenDocument, RTF and PDF files from rows. A row is a text, or a list of cells."""

import io
import json
import zipfile
from datetime import date, time
from xml.sax.saxutils import escape

import typst
import xlsxwriter
import xlwt

from tests.support.mails import zipped

HEAD = ["CALLSIGN: EW1AA", "NAME: Иванов Иван Иванович, МС", "CATEGORY: SINGLE-OP"]
QSOS = [
    ["0700", "EW2BB", "001", "FR", "001", "FR"],
    ["0704", "EW3CC", "002", "FR", "007", "CT"],
    ["0710", "EW4DD", "003", "FR", "012", "OK"],
]
ROWS = [*HEAD, *QSOS]
WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
_OPEN = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def plain(rows=ROWS):
    return "\n".join("\t".join(_cells(row)) for row in rows).encode()


def _cells(row):
    return [row] if isinstance(row, str) else row


def _placed(rows):
    """In a workbook a cell may also be a value with its number format."""
    for down, row in enumerate(rows):
        for across, cell in enumerate(_cells(row)):
            yield down, across, *(cell if isinstance(cell, tuple) else (cell, "General"))


def xlsx(rows=ROWS, hidden=(), **more_sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"strings_to_formulas": False, "strings_to_urls": False}) as book:
        for name, content in {"Log": rows, **more_sheets}.items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for down, across, value, form in _placed(content):
                write = sheet.write_string if isinstance(value, str) else sheet.write
                write(down, across, value, book.add_format({"num_format": form}))
    return stream.getvalue()


def xls(rows=ROWS, **more_sheets):
    book, stream = xlwt.Workbook(style_compression=2), io.BytesIO()
    for name, content in {"Log": rows, **more_sheets}.items():
        sheet = book.add_sheet(name)
        for down, across, value, form in _placed(content):
            sheet.write(down, across, value, xlwt.easyxf(num_format_str=form))
    book.save(stream)
    return stream.getvalue()


def word_package(body, prologue="", header=""):
    parts = {"word/document.xml": f"{prologue}<w:document {WORD}><w:body>{body}</w:body></w:document>"}
    return zipped(parts | {"word/header1.xml": f"<w:hdr {WORD}>{header}</w:hdr>"})


def paragraph(text):
    """Word cuts a text into runs wherever it likes."""
    runs = "".join(f"<w:r><w:t>{escape(piece)}</w:t></w:r>" for piece in (text[:2], text[2:]))
    return f"<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr>{runs}</w:p>"


def docx(rows=ROWS):
    def table(row):
        return f"<w:tbl><w:tr>{''.join(f'<w:tc>{paragraph(cell)}</w:tc>' for cell in row)}</w:tr></w:tbl>"

    return word_package("".join(paragraph(row) if isinstance(row, str) else table(row) for row in rows))


def open_package(kind, body, manifest=""):
    stream = io.BytesIO()
    content = f"<office:body><office:{kind}>{body}</office:{kind}></office:body>"
    with zipfile.ZipFile(stream, "w") as package:
        package.writestr("mimetype", f"application/vnd.oasis.opendocument.{kind}")
        package.writestr("META-INF/manifest.xml", f"<manifest>{manifest}</manifest>")
        package.writestr(
            "content.xml", f"<office:document-content {_OPEN}>{content}</office:document-content>"
        )
    return stream.getvalue()


def _open_row(row):
    def cell(value):
        stored = ""
        if isinstance(value, time):
            stored, value = f' office:time-value="PT{value:%HH%MM%SS}"', f"{value:%I:%M:%S %p}"
        elif isinstance(value, date):
            stored, value = f' office:date-value="{value}"', f"{value:%m/%d/%y}"
        return f"<table:table-cell{stored}><text:p>{escape(value)}</text:p></table:table-cell>"

    rest = '<table:table-cell table:number-columns-repeated="16000"/>'
    return f"<table:table-row>{''.join(map(cell, _cells(row)))}{rest}</table:table-row>"


def ods(rows=ROWS, **more_sheets):
    rest = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    sheets = [
        f'<table:table table:name="{name}">{"".join(map(_open_row, content))}{rest}</table:table>'
        for name, content in {"Log": rows, **more_sheets}.items()
    ]
    return open_package("spreadsheet", "".join(sheets))


def odt(rows=ROWS):
    blocks = [
        f"<text:p>{escape(row)}</text:p>"
        if isinstance(row, str)
        else f"<table:table>{_open_row(row)}</table:table>"
        for row in rows
    ]
    return open_package("text", "".join(blocks))


def rtf(rows=ROWS):
    def coded(text):
        return "".join(f"\\'{byte:02x}" for byte in text.encode("cp1251", "replace"))

    def table(row):
        return "\\trowd\\pard\\intbl " + "".join(f"{coded(cell)}\\cell " for cell in row) + "\\row\n"

    body = "".join(f"\\pard {coded(row)}\\par\n" if isinstance(row, str) else table(row) for row in rows)
    return ("{\\rtf1\\ansi\\ansicpg1251{\\fonttbl{\\f0\\fcharset204 Arial;}}\\f0 " + body + "}").encode()


def pdf(rows=ROWS, after=""):
    """`after` is more of Typst's markup."""

    def block(row):
        cells = ", ".join(json.dumps(cell, ensure_ascii=False) for cell in _cells(row))
        return f"#par({cells})" if isinstance(row, str) else f"#table(columns: {len(row)}, {cells})"

    return typst.compile("\n".join([*map(block, rows), after]).encode(), ignore_system_fonts=True)


PICTURED_PAGE = '#page(image(bytes((0, 99, 200, 255)), format: (encoding: "luma8", width: 2, height: 2)))'
BUILDERS = {builder.__name__: builder for builder in (xlsx, xls, ods, docx, odt, rtf, pdf)}
