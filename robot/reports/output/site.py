"""The static site and the files that go with it."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from functools import partial
from itertools import chain

from msgspec import Struct
from msgspec.structs import replace

from robot.logs import Category
from robot.logs.callsigns import file_stem
from robot.processes import spread
from robot.reports.documents.blocks import Document
from robot.reports.documents.protocol import Protocol, Stage
from robot.reports.output.atomic_write import File
from robot.reports.output.pdfs import diplomas, diplomas_by_call, protocol_pdf
from robot.reports.output.rendering import Renderer
from robot.reports.output.season_pages import season_page
from robot.reports.output.site_pages import page_values, results_pages
from robot.reports.output.spreadsheets import result_sheets, results_csv, workbook
from robot.rulebook import Title

MANY_REPORTS = 200  # fewer are made sooner than other processes would start


class Received(Struct):
    """A row of the public list of logs. It has no score."""

    callsign: str
    category: Category
    qsos: int
    status: str
    at: datetime | None = None


def received_page(
    title: Title, day: date, logs: list[Received], published: bool, renderer: Renderer
) -> bytes:
    return renderer.page("site/logs.html", title=title, date=day, logs=logs, published=published).encode()


def report_names(call: str) -> tuple[str, str]:
    """Names the two files of a check report: the page, and the same as plain text."""
    return f"reports/{file_stem(call)}.html", f"reports/{file_stem(call)}.txt"


def all_report_files(
    protocol: Protocol, documents: Iterable[tuple[str, Document]], count: int, renderer: Renderer
) -> Iterator[File]:
    """Makes the files of `count` reports, each given with its call."""
    work = partial(report_files, protocol, renderer)
    return chain.from_iterable(spread(work, documents, count >= MANY_REPORTS))


def report_files(protocol: Protocol, renderer: Renderer, report: tuple[str, Document]) -> list[File]:
    """A report does not say when it was published, so that an unchanged one can be kept."""
    call, document = report
    html, text = report_names(call)
    # An organizer's own look for the blocks of letters serves the reports too.
    blocks = "blocks.html" if renderer.overrides("blocks.html") else "site/blocks.html"
    values = page_values(replace(protocol, published=None))
    page = renderer.page("site/report.html", document=document, stem=file_stem(call), blocks=blocks, **values)
    return [(html, page.encode()), (text, renderer.text(document).replace("\n", "\r\n").encode("utf-8-sig"))]


def summary_files(protocol: Protocol, logs: list[Received], renderer: Renderer) -> Iterator[File]:
    """Makes all but the reports. Preliminary results carry no diplomas: a protest could take one back."""
    yield from logo_files(renderer)
    yield "results.csv", results_csv(protocol, renderer)
    yield "results.xlsx", workbook(protocol.title, result_sheets(protocol), renderer)
    if protocol.stage != Stage.PRELIMINARY:
        yield from diplomas(protocol, renderer)
    yield "protocol.pdf", protocol_pdf(protocol, renderer)
    yield from site_pages(protocol, logs, renderer)


def site_pages(protocol: Protocol, logs: list[Received], renderer: Renderer) -> Iterator[File]:
    awarded = set(chain.from_iterable(diplomas_by_call(protocol).values()))
    yield "logs.html", received_page(protocol.title, protocol.date, logs, True, renderer)
    if protocol.season:
        yield "season.html", season_page(protocol, renderer)
    yield from results_pages(protocol, awarded, renderer)


def logo_files(renderer: Renderer) -> list[File]:
    logo = renderer.organizer.logo
    return [(logo.name, logo.content)] if logo else []
