"""The protocol's tables, once, for the terminal, the digest, the spreadsheets and the PDF."""

from collections.abc import Iterator, Sequence

from robot.judging.model import Findings, TeamTable
from robot.reports.documents.blocks import Block, Grid, Para
from robot.reports.documents.protocol import Place, Protocol, Ranking, TitleTable
from robot.reports.i18n.voice import Text


def columns(*keys: str) -> list[Text]:
    return [Text(f"column.{key}") for key in keys]


def cut(grid: Grid, most: int, where_the_rest_is: str = "digest.rest") -> Iterator[Block]:
    yield Grid(grid.head, grid.rows[:most], grid.align)
    if len(grid.rows) > most:
        yield Para(Text(where_the_rest_is, count=len(grid.rows) - most))


def remark(row: Place) -> Text | None:
    return (
        Text("site.passed_over", unmet=[Text(f"unmet.{what}") for what in row.unmet])
        if row.passed_over
        else None
    )


def full_grid(ranking: Ranking) -> Grid:
    return Grid(
        columns("place", "call", "name", "rank", "claimed", "confirmed", "score", "share", "remark"),
        [
            (r.place, r.callsign, r.names, r.ranks, r.claimed, r.confirmed, r.score, r.share, remark(r))
            for r in ranking.rows
        ],
        "rlllrrrrl",
    )


def short_grid(ranking: Ranking, most: int | None = None) -> Grid:
    rows = ranking.rows[:most]
    cells = [
        (r.place, r.callsign + " *" * r.passed_over, f"{r.confirmed}/{r.claimed}", r.score) for r in rows
    ]
    return Grid(columns("place", "call", "qsos", "score"), cells, "rlrr")


def title_grid(table: TitleTable) -> Grid:
    return Grid(
        columns("place", "call", "name", "places", "sum"),
        [(r.place, r.callsign, r.names, " + ".join(map(str, r.places)), sum(r.places)) for r in table.rows],
        "rllrr",
    )


def team_grid(table: TeamTable) -> Grid:
    rows = [
        (r.place, r.name, [(call, Text("report.part", n=n)) for call, n in r.members], r.score)
        for r in table.rows
    ]
    return Grid(columns("place", "team", "members", "score"), rows, "rllr")


def check_log_grid(protocol: Protocol) -> Grid:
    rows = [(log.callsign, log.qsos, Text(f"check_log.{log.reason}")) for log in protocol.check_logs]
    return Grid(columns("call", "qsos", "reason"), rows, "lrl")


def findings_grids(findings: Findings) -> list[tuple[Text, Grid]]:
    grids = (
        ("missing", Grid(columns("call", "holders"), findings.missing_logs, "lr")),
        ("uniques", Grid(columns("call", "holder"), findings.uniques, "ll")),
        ("costly", Grid(columns("call", "lost", "logged"), findings.costly_logs, "lrr")),
    )
    return [(Text(f"findings.{key}"), grid) for key, grid in grids if grid.rows]


def protocol_grids(protocol: Protocol) -> list[tuple[str, object, Grid]]:
    """Id, title and cells of every table that is published."""
    grids: list[tuple[str, object, Grid]] = [(r.id, r.title, full_grid(r)) for r in protocol.rankings]
    grids += [(table.id, table.title, team_grid(table)) for table in protocol.teams]
    if combined := protocol.combined:
        grids.append((combined.id, combined.title, title_grid(combined)))
    if protocol.check_logs:
        grids.append(("check-logs", Text("site.check_logs"), check_log_grid(protocol)))
    return grids


def charts(protocol: Protocol) -> list[tuple[Text, Sequence[tuple[object, int]]]]:
    """QSOs over time, and why points were lost."""
    losses = [(Text(f"verdict.{verdict}"), count) for verdict, count in protocol.losses.items()]
    both: list[tuple[Text, Sequence[tuple[object, int]]]] = [
        (Text("site.activity"), protocol.activity),
        (Text("site.losses"), losses),
    ]
    return [(title, bars) for title, bars in both if bars]


def moves(before: Protocol, after: Protocol) -> list[Text]:
    """Every place or score that differs, the best places first."""
    was, now = (
        {(one.id, row.callsign): (one, row) for one in protocol.rankings for row in one.rows}
        for protocol in (before, after)
    )
    found = []
    for key, (ranking, row) in (was | now).items():
        old, new = (places[key][1] if key in places else None for places in (was, now))
        if not old or not new or (old.place, old.score) != (new.place, new.score):
            text = Text(
                "digest.moved",
                call=row.callsign,
                standing=ranking.title,
                old=old.place if old else "—",
                new=new.place if new else "—",
                was=old.score if old else "—",
                score=new.score if new else "—",
            )
            found.append((min(one.place for one in (old, new) if one), text))
    return [text for _, text in sorted(found, key=lambda pair: pair[0])]
