"""A season in words and grids, for the pages, the terminal, the workbook and the PDF."""

from collections.abc import Iterator

from robot.reports.documents.blocks import Grid, first_few
from robot.reports.documents.protocol import Stage
from robot.reports.documents.season import Part, SeasonResults, SeasonTable
from robot.reports.documents.tables import Column, TitledGrid, columns
from robot.reports.i18n.voice import Text, whole
from robot.rulebook.season import Season

_MOST_LISTED = 10
_ROOM_FOR_ROUNDS = 66  # characters across a sheet of paper
_CELL_MARGIN = 2


def season_name(season: SeasonResults) -> Text:
    return Text("season.name", years=season.years)


def counting(rules: Season) -> Iterator[Text]:
    """How the total is made."""
    yield Text("season.best", count=rules.best) if rules.best else Text("season.all_count")
    if rules.points == "score":
        yield Text("season.by_score")
    elif rules.points == "share":
        yield Text("season.by_share", most=rules.winner_points)
    elif rules.place_points:
        yield Text("season.by_list", points=list(rules.place_points))
    else:
        yield Text("season.by_place", most=rules.winner_points)
    if rules.join_portable:
        yield Text("season.joined")


def explain_season(rules: Season) -> tuple[Text, ...]:
    """For `rules show`."""
    said = [Text("season.explained", title=rules.title) if rules.title else Text("season.explained_plain")]
    said.append(Text("season.with_id", id=rules.id) if rules.id else Text("season.without_id"))
    said += [Text("season.begins", month=Text(f"season.month_{rules.first_month}")), *counting(rules)]
    said.append(
        Text("season.ends_after", count=rules.rounds) if rules.rounds else Text("season.ends_with_year")
    )
    return (*said, Text("season.diplomas", count=rules.diplomas))


def cautions(season: SeasonResults) -> Iterator[Text]:
    """What a reader must know before he trusts the places."""
    if days := [one.date for one in season.rounds if one.stage == Stage.PRELIMINARY]:
        yield Text("season.preliminary_rounds", days=first_few(days, _MOST_LISTED))
    if season.awaited:
        yield Text("season.awaited", days=first_few(season.awaited, _MOST_LISTED))
    if season.apart:
        yield Text("season.apart", calls=first_few([" + ".join(one) for one in season.apart], _MOST_LISTED))
    if season.rules_differ:
        yield Text("season.rules_differ")


def notes(season: SeasonResults) -> list[Text]:
    dropped = [Text("season.brackets")] if season.rules.best else []
    return [*counting(season.rules), *dropped]


def season_grids(season: SeasonResults, for_sums: bool = False) -> list[TitledGrid]:
    """They name no people, so a name hidden later is in no copy. `for_sums` keeps parts as numbers."""
    heading = (season_name(season), "·", Text(f"season.{season.state}"), "·")
    grids = [
        TitledGrid(
            f"season-{table.id}",
            (*heading, table.title),
            _numbers_grid(season, table) if for_sums else _printed_grid(season, table),
        )
        for table in season.tables
    ]
    return [
        *grids,
        TitledGrid("season-rounds", (season_name(season), "·", Text("season.rounds")), _rounds(season)),
    ]


def _rounds(season: SeasonResults) -> Grid:
    rows = [(at, one.date, one.title, Text(f"stage.{one.stage}")) for at, one in enumerate(season.rounds, 1)]
    return Grid(columns("round", "day", "contest", "stage"), rows, "rlll")


def _first_columns(table: SeasonTable) -> list[Column]:
    return columns("place", "team" if table.of_teams else "entrant", "sum")


def _shown(part: Part | None) -> object:
    if not part:
        return "—"
    return part.points if part.counted else (Text("report.part", n=part.points),)


def _printed_grid(season: SeasonResults, table: SeasonTable) -> Grid:
    """A column for each round if they fit a page, and else one cell with them all."""
    count = len(season.rounds)
    widest = max((len(f"({whole(part.points)})") for row in table.rows for part in row.parts), default=0)
    rows: list[tuple[object, ...]]
    if count * (widest + _CELL_MARGIN) <= _ROOM_FOR_ROUNDS:
        rows = [(row.place, row.entrant, row.score, *map(_shown, row.by_round(count))) for row in table.rows]
        return Grid([*_first_columns(table), *range(1, count + 1)], rows, "rlr" + "r" * count)
    rows = [(row.place, row.entrant, row.score, tuple(map(_numbered, row.parts))) for row in table.rows]
    return Grid([*_first_columns(table), *columns("parts")], rows, "rlrl")


def _numbered(part: Part) -> Text:
    return Text("season.part", round=part.round + 1, points=_shown(part))


def _numbers_grid(season: SeasonResults, table: SeasonTable) -> Grid:
    count = len(season.rounds)
    rows = [
        (
            row.place,
            row.entrant,
            row.score,
            [part.round + 1 for part in row.parts if not part.counted],
            *(part.points if part else None for part in row.by_round(count)),
        )
        for row in table.rows
    ]
    days = [f"{at}: {one.date}" for at, one in enumerate(season.rounds, 1)]
    return Grid([*_first_columns(table), *columns("dropped"), *days], rows, "rlrl" + "r" * count)


def notes_grid(season: SeasonResults) -> TitledGrid:
    rows = [(note,) for note in (*cautions(season), *counting(season.rules))]
    return TitledGrid("season-notes", season_name(season), Grid(columns("remark"), rows, "l"))
