"""One QSO on each band and in each mode, scored by the judging itself."""

from robot.judging import Entrant, judge
from robot.logs import read_log
from robot.reports.documents.blocks import Block, Grid, Para
from robot.reports.documents.examples import category_line
from robot.reports.i18n.voice import Text, band_text
from robot.rulebook import Rules, Timetable
from robot.setup.entrants import invent_stations, sent_by

_MOST_ROWS = 12


def sample_blocks(rules: Rules) -> list[Block]:
    times = Timetable(rules)
    own, other = invent_stations(rules, 2)
    channels = {(part.band, mode): part for part in rules.segment for mode in part.modes}
    rows, lines = [], []
    for (band, mode), segment in list(channels.items())[:_MOST_ROWS]:
        when = f"QSO: {(segment.from_khz + segment.to_khz) / 2:.0f} {mode} {times.start:%Y-%m-%d %H%M}"
        entrants = []
        for one, two in ((own, other), (other, own)):
            one.lines = [f"{when} {sent_by(one, rules, mode)} {sent_by(two, rules, mode)}"]
            text = one.cabrillo(category_line(rules.standing[0]))
            entrants.append(Entrant(read_log(text.encode(), times.shape)))
        tally = judge(entrants, rules).entries[own.call].tally
        multipliers = "—" if tally.multipliers is None else tally.multipliers
        rows.append(((band_text(band), mode), tally.qso_points, tally.bonus, multipliers, tally.score))
        lines += own.lines
    head = [Text(f"sample.{name}") for name in ("where", "points", "bonus", "multipliers", "score")]
    return [
        Para(Text("sample.lead", own=own.call, other=other.call)),
        Para(lines[0]),
        Grid(head, rows, "lrrrr"),
    ]
