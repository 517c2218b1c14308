"""The protocol's tables, once, for the terminal, the digest, the spreadsheets and the PDF."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from robot.judging.model import Findings, TeamTable
from robot.reports.documents.blocks import Block, Grid, Para
from robot.reports.documents.protocol import Place, Protocol, Ranking, TitleTable
from robot.reports.i18n.voice import Text


class Column(Text):
    """The head of a column. Its `name` tells a template or a spreadsheet which column it is."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        super().__init__(f"column.{name}")
        self.name = name


class TitledGrid(NamedTuple):
    id: str
    title: object
    grid: Grid


def columns(*names: str) -> list[Column]:
    return [Column(name) for name in names]


def column_names(grid: Grid) -> list[str]:
    return [head.name if isinstance(head, Column) else "" for head in grid.head]


def cut(grid: Grid, most: int, where_the_rest_is: str = "digest.rest") -> Iterator[Block]:
    """Shows only the first rows of a table, and says where the rest can be found."""
    yield Grid(grid.head, grid.rows[:most], grid.align)
    if len(grid.rows) > most:
        yield Para(Text(where_the_rest_is, count=len(grid.rows) - most))


def remark(row: Place) -> Text | None:
    """Says why an entrant was passed over for a prize place, if he was."""
    if not row.passed_over:
        return None
    return Text("site.passed_over", unmet=[Text(f"unmet.{condition}") for condition in row.unmet])


def full_grid(ranking: Ranking) -> Grid:
    head = columns("place", "call", "name", "rank", "claimed", "confirmed", "score", "share", "remark")
    cells = [
        (
            row.place,
            row.callsign,
            row.names,
            row.ranks,
            row.claimed,
            row.confirmed,
            row.score,
            row.share,
            remark(row),
        )
        for row in ranking.rows
    ]
    return Grid(head, cells, "rlllrrrrl")


def short_grid(ranking: Ranking, most: int | None = None) -> Grid:
    cells = []
    for row in ranking.rows[:most]:
        call = f"{row.callsign} *" if row.passed_over else row.callsign
        cells.append((row.place, call, f"{row.confirmed}/{row.claimed}", row.score))
    return Grid(columns("place", "call", "qsos", "score"), cells, "rlrr")


def title_grid(table: TitleTable) -> Grid:
    cells = [
        (row.place, row.callsign, row.names, " + ".join(map(str, row.places)), sum(row.places))
        for row in table.rows
    ]
    return Grid(columns("place", "call", "name", "places", "sum"), cells, "rllrr")


def team_grid(table: TeamTable) -> Grid:
    cells = []
    for row in table.rows:
        members = [(call, Text("report.part", n=score)) for call, score in row.members]
        cells.append((row.place, row.name, members, row.score))
    return Grid(columns("place", "team", "members", "score"), cells, "rllr")


def check_log_grid(protocol: Protocol) -> Grid:
    rows = [(log.callsign, log.qsos, Text(f"check_log.{log.reason}")) for log in protocol.check_logs]
    return Grid(columns("call", "qsos", "reason"), rows, "lrl")


def findings_by_id(findings: Findings) -> dict[str, tuple[Text, Grid]]:
    """Gives a title and a table for each kind of finding that there is."""
    grids = {
        "missing": Grid(columns("call", "holders"), findings.missing_logs, "lr"),
        "uniques": Grid(columns("call", "holder"), findings.uniques, "ll"),
        "costly": Grid(columns("call", "lost", "logged"), findings.costly_logs, "lrr"),
    }
    return {kind: (Text(f"findings.{kind}"), grid) for kind, grid in grids.items() if grid.rows}


def findings_grids(findings: Findings) -> list[tuple[Text, Grid]]:
    return list(findings_by_id(findings).values())


def protocol_grids(protocol: Protocol) -> list[TitledGrid]:
    """Gives every table that is published."""
    grids = [TitledGrid(ranking.id, ranking.title, full_grid(ranking)) for ranking in protocol.rankings]
    grids += [TitledGrid(table.id, table.title, team_grid(table)) for table in protocol.teams]
    if combined := protocol.combined:
        grids.append(TitledGrid(combined.id, combined.title, title_grid(combined)))
    if protocol.check_logs:
        grids.append(TitledGrid("check-logs", Text("site.check_logs"), check_log_grid(protocol)))
    return grids


def charts(protocol: Protocol) -> list[tuple[Text, Sequence[tuple[object, int]]]]:
    """Gives the title and bars of two charts: QSOs over time, and why points were lost."""
    losses = [(Text(f"verdict.{verdict}"), count) for verdict, count in protocol.losses.items()]
    both: list[tuple[Text, Sequence[tuple[object, int]]]] = [
        (Text("site.activity"), protocol.activity),
        (Text("site.losses"), losses),
    ]
    return [(title, bars) for title, bars in both if bars]


def moves(before: Protocol, after: Protocol) -> list[Text]:
    """Tells of every place or score that differs, the best places first."""
    was, now = _places(before), _places(after)
    titles = {
        (ranking.id, row.callsign): ranking.title
        for ranking in (*before.rankings, *after.rankings)
        for row in ranking.rows
    }
    best_place, told = {}, {}
    for key, row in (was | now).items():
        old_place, old_score = _place_and_score(was.get(key))
        new_place, new_score = _place_and_score(now.get(key))
        if (old_place, old_score) != (new_place, new_score):
            best_place[key] = min(row.place, was.get(key, row).place)
            told[key] = Text(
                "digest.moved",
                call=row.callsign,
                standing=titles[key],
                old=old_place,
                new=new_place,
                was=old_score,
                score=new_score,
            )
    return [told[key] for key in sorted(told, key=lambda key: best_place[key])]


def _places(protocol: Protocol) -> dict[tuple[str, str], Place]:
    """Indexes the rows by their standing and call."""
    return {(ranking.id, row.callsign): row for ranking in protocol.rankings for row in ranking.rows}


def _place_and_score(row: Place | None) -> tuple[object, object]:
    return (row.place, row.score) if row else ("—", "—")
