"""The site's pages of results: the front page, long standings, the search and printable certificates."""

import json
from collections.abc import Collection, Iterator
from typing import NamedTuple

from robot.logs.callsigns import file_stem
from robot.reports.documents.certificates import FOLDER, certificates
from robot.reports.documents.protocol import Place, Protocol, Ranking
from robot.reports.documents.tables import charts, remark
from robot.reports.output.atomic_write import File
from robot.reports.output.pdfs import diploma_name
from robot.reports.output.rendering import Renderer

# With more rows than this in all, each standing has pages of its own, so that a phone opens them at once.
MOST_ROWS_ON_A_PAGE = 500


class StandingPage(NamedTuple):
    name: str
    rows: list[Place]


def page_values(protocol: Protocol) -> dict[str, object]:
    """What every page of published results is given."""
    return {"title": protocol.title, "date": protocol.date, "protocol": protocol, "published": True}


def results_pages(protocol: Protocol, diplomas: Collection[str], renderer: Renderer) -> Iterator[File]:
    """`diplomas` names the files of those that the site has."""
    earned = certificates(protocol)
    values = page_values(protocol) | {
        "file_stem": file_stem,
        "remark": remark,
        "diploma_name": diploma_name,
        "diplomas": diplomas,
        "certified": bool(earned),
    }
    for stem, certificate in earned.items():
        page = renderer.page("site/certificate.html", certificate=certificate, **values)
        yield f"{FOLDER}/{stem}.html", page.encode()

    paged = []
    if sum(len(ranking.rows) for ranking in protocol.rankings) > MOST_ROWS_ON_A_PAGE:
        paged = [_pages_of(ranking, number) for number, ranking in enumerate(protocol.rankings, 1)]
    for ranking, pages in zip(protocol.rankings, paged, strict=False):
        for shown in pages:
            page = renderer.page("site/standing.html", ranking=ranking, pages=pages, shown=shown, **values)
            yield shown.name, page.encode()

    yield "search.js", renderer.source("site/search.js")
    yield "entries.js", _entries_script(protocol, bool(earned), renderer)
    yield (
        "index.html",
        renderer.page("site/index.html", paged=paged, charts=charts(protocol), **values).encode(),
    )


def _pages_of(ranking: Ranking, number: int) -> list[StandingPage]:
    starts = range(0, len(ranking.rows), MOST_ROWS_ON_A_PAGE)
    return [
        StandingPage(f"standings/{number}-{part}.html", ranking.rows[start : start + MOST_ROWS_ON_A_PAGE])
        for part, start in enumerate(starts, 1)
    ]


def _entries_script(protocol: Protocol, certified: bool, renderer: Renderer) -> bytes:
    """What the search looks through. It is a script, since a page opened from a disk may not fetch JSON."""
    names: dict[str, str] = {}
    results: dict[str, list[object]] = {}
    for number, ranking in enumerate(protocol.rankings):
        for row in ranking.rows:
            names[row.callsign] = renderer.voices[0](row.names)
            results.setdefault(row.callsign, []).append((number, row.place, row.score))
    reasons = {log.callsign: log.reason for log in protocol.check_logs}
    data = {
        "certified": certified,
        "standings": {
            say.language: [say(ranking.title) for ranking in protocol.rankings] for say in renderer.voices
        },
        "reasons": {
            say.language: {reason: say.phrase(f"check_log.{reason}") for reason in reasons.values()}
            for say in renderer.voices
        },
        "entries": [
            (call, file_stem(call), names.get(call, ""), results.get(call, []), reasons.get(call, ""))
            for call in sorted({*results, *reasons})
        ],
    }
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    return f"window.contestEntries = {text};\n".encode()
