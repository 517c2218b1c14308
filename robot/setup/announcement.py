"""What participants need to know, as plain text for a forum or a mailing list."""

from robot.office import Contest
from robot.office.contest import optional_folder
from robot.reports.documents.blocks import Heading, Items
from robot.reports.documents.rules_explained import explain_rules
from robot.reports.i18n.rule_phrases import periods
from robot.reports.i18n.voice import Text, Voice, last_minute


def announcement(contest: Contest, say: Voice) -> str:
    name, _, regulations = contest.organizer
    deadline = last_minute(contest.timetable.deadline)
    on_its_clock = (
        Voice(say.language, own=optional_folder(contest.config.templates_dir))
        if contest.rules.period.clock == "utc"
        else say
    )
    lines: list[object] = [contest.rules.title, on_its_clock(periods(contest.timetable))]
    if name:
        lines.append(Text("announcement.organizer", name=name))
    if regulations:
        lines.append(Text("announcement.regulations", url=regulations))
    lines += ["", Text("announcement.send", address=contest.address, deadline=deadline)]
    if contest.url and contest.settings.upload:
        lines.append(Text("announcement.upload", url=contest.url))
    lines.append(Text("announcement.receipt"))
    if contest.url:
        lines.append(Text("announcement.results", url=contest.url))
    for block in explain_rules(contest.rules).blocks:
        if isinstance(block, Heading):
            lines += ["", block.text]
        elif isinstance(block, Items):
            lines += [("-", item) for item in block.items]
    return "\n".join(map(say, lines))
