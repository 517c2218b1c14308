"""The static site and the files that go with it."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from pathlib import Path

from msgspec import Struct

from robot.logs import Category
from robot.logs.callsigns import file_stem
from robot.reports.blocks import Document
from robot.reports.pdfs import diploma_name, diplomas, protocol_pdf
from robot.reports.protocol import Protocol
from robot.reports.rendering import Renderer
from robot.reports.spreadsheets import result_sheets, results_csv, workbook
from robot.reports.tables import remark
from robot.rulebook import Title

File = tuple[str, bytes]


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


def site_files(
    protocol: Protocol, logs: list[Received], reports: Iterable[tuple[str, Document]], renderer: Renderer
) -> Iterator[File]:
    """Preliminary results carry no diplomas: a protest could still take one back."""
    awarded: Mapping[str, bytes] = (
        dict(diplomas(protocol, renderer)) if protocol.stage != "preliminary" else {}
    )
    yield from awarded.items()
    common = {"title": protocol.title, "date": protocol.date, "protocol": protocol, "published": True}
    for call, document in reports:
        stem = file_stem(call)
        yield (
            f"reports/{stem}.html",
            renderer.page("site/report.html", document=document, stem=stem, **common).encode(),
        )
        yield f"reports/{stem}.txt", renderer.text(document).replace("\n", "\r\n").encode("utf-8-sig")
    yield "results.csv", results_csv(protocol, renderer)
    yield "results.xlsx", workbook(protocol.title, result_sheets(protocol), renderer)
    yield "protocol.pdf", protocol_pdf(protocol, renderer)
    yield "logs.html", received_page(protocol.title, protocol.date, logs, True, renderer)
    helpers = {"file_stem": file_stem, "remark": remark, "diploma_name": diploma_name}
    yield "index.html", renderer.page("site/index.html", diplomas=awarded, **common, **helpers).encode()


def write_files(folder: Path, files: Iterable[File]) -> None:
    """Each file appears whole or not at all. Reports and diplomas of an earlier run are removed."""
    written = set()
    for name, content in files:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        part = path.with_name(path.name + ".part")
        part.write_bytes(content)
        part.replace(path)
        written.add(name)
    if "protocol.pdf" in written:
        ledger = folder / ".logrobot-files"
        earlier = set(ledger.read_text("utf-8").split()) if ledger.exists() else set()
        for path in (*folder.glob("reports/*"), *folder.glob("diplomas/*")):
            if path.relative_to(folder).as_posix() in earlier - written:
                path.unlink()
        ledger.write_text("\n".join(sorted(written)), "utf-8")
