"""`logrobot season`."""

import sys
from collections.abc import Iterator
from datetime import UTC, date, datetime
from pathlib import Path

from msgspec import json

from robot.cli.exit_status import ExitStatus
from robot.cli.round_dates import round_date
from robot.cli.scoring import judged, report_unscored
from robot.cli.terminal import show
from robot.errors import UsageError
from robot.logs.callsigns import home_call
from robot.reports.documents.blocks import Banner, Block, Heading, Para
from robot.reports.documents.protocol import season_protocol
from robot.reports.documents.protocol_builder import make_protocol
from robot.reports.documents.season import SeasonResults, SeasonRound, SeasonTable
from robot.reports.documents.season_builder import Round, add_up, merged_order
from robot.reports.documents.season_tables import cautions, notes, season_grids
from robot.reports.documents.slips import slip_line
from robot.reports.i18n.safe_text import without_addresses
from robot.reports.i18n.voice import Voice, whole
from robot.reports.output.atomic_write import write_files
from robot.reports.output.rendering import Renderer
from robot.reports.output.season_pages import season_files
from robot.rulebook import Rules, Timetable, load_rules
from robot.rulebook.rounds import rules_of_round
from robot.rulebook.season import Season
from robot.rulecheck import check_rules


def season(paths: list[Path], rules: str, as_json: bool, out: Path | None, language: str) -> int:
    """The status is 1 if some call has two different logs in a round, as with `score`."""
    loaded, say = load_rules(rules), Voice(language)
    rounds, standing_ids, team_ids, all_clear = [], [], [], True
    for day, path in _dated(paths, loaded):
        if (calendar := loaded.period.calendar) and not calendar.held_on(day):
            print(say("rounds.not_a_round", folder=str(path), date=day), file=sys.stderr)
        folder, results = judged(path, rules_of_round(loaded, day))
        protocol = make_protocol(results, with_claims=False)
        head = SeasonRound(
            day, protocol.title, protocol.stage, path.as_posix().encode(errors="replace").decode()
        )
        rounds.append(Round(head, protocol.rankings, protocol.teams))
        standing_ids.append([table.standing.id for table in results.tables])
        team_ids.append([table.id for table in results.teams])
        if folder.passed_over or folder.rivals:
            print(f"{head.contest}:", file=sys.stderr)
            report_unscored(folder, language)
        all_clear &= all(rivals.identical for rivals in folder.rivals)
    total = add_up(rounds, loaded.season or Season(), datetime.now(UTC).date())
    if out:  # first, since a pager that is closed ends the command
        _name_winners(total, rounds)
        write_files(out, season_files(season_protocol(total), Renderer(Timetable(loaded).zone, public=True)))
    if as_json:
        plain = _plain(total, merged_order(standing_ids), merged_order(team_ids))
        sys.stdout.buffer.write(json.encode(plain) + b"\n")
    else:
        show(_blocks(total), say)
    sys.stdout.flush()
    remarks = [*map(say, cautions(total)), *(say(slip_line(slip)) for slip in check_rules(rules))]
    if total.rules.year_of(total.rounds[0].date) != total.year:
        remarks.append(say("season.several_years", first=total.rounds[0].date, last=total.rounds[-1].date))
    for remark in remarks:
        print(remark, file=sys.stderr)
    if out:
        print(say("cli.written", path=str(out / "index.html")), file=sys.stderr if as_json else sys.stdout)
    return ExitStatus.OK if all_clear else ExitStatus.FAULT_FOUND


def _dated(paths: list[Path], rules: Rules) -> list[tuple[date, Path]]:
    folders: dict[date, Path] = {}
    for path in sorted(paths):
        day = round_date(path, rules)
        if day in folders:
            raise UsageError(
                "{first} and {second} are both the round of {day}. Give each round once.",
                first=folders[day],
                second=path,
                day=day.isoformat(),
            )
        folders[day] = path
    return sorted(folders.items())


def _name_winners(total: SeasonResults, rounds: list[Round]) -> None:
    """For the diplomas, from the latest round of each row."""
    for table in total.tables:
        for row in table.rows:
            if row.diploma and not table.of_teams:
                last = row.parts[-1]
                [ranking] = (one for one in rounds[last.round].rankings if one.id == table.id)
                own = (place for place in ranking.rows if home_call(place.callsign) == home_call(row.entrant))
                row.names = min(own, key=lambda place: place.callsign != row.entrant).names


def _blocks(total: SeasonResults) -> Iterator[Block]:
    yield Banner(total.title)
    yield Para(tuple(notes(total)))
    for _, title, grid in season_grids(total):
        yield from (Heading(title), grid)


def _plain(total: SeasonResults, standing_ids: list[str], team_ids: list[str]) -> dict[str, object]:
    """A standing that nobody is in has its id and no rows, as in `score --json`."""
    rows = {(table.of_teams, table.id): _plain_rows(total, table) for table in total.tables}
    return {
        "standings": [{"id": name, "rows": rows.get((False, name), [])} for name in standing_ids],
        "teams": [{"id": name, "rows": rows.get((True, name), [])} for name in team_ids],
        "rounds": [{"date": one.date, "folder": one.contest} for one in total.rounds],
        "counted_apart": total.apart,
    }


def _plain_rows(total: SeasonResults, table: SeasonTable) -> list[dict[str, object]]:
    return [
        {
            "place": row.place,
            "name" if table.of_teams else "callsign": without_addresses(row.entrant),
            "score": whole(row.score),
            "parts": [
                {
                    "date": total.rounds[part.round].date,
                    "place": part.place,
                    "points": whole(part.points),
                    "counted": part.counted,
                }
                for part in row.parts
            ],
        }
        for row in table.rows
    ]
