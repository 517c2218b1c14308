"""Puts into words why the cross-check gave a line its verdict."""

from collections.abc import Container

from robot.judging import Line, Verdict
from robot.judging.model import Subject
from robot.judging.verdicts import corrected_exchange
from robot.logs.model import MISSING, Exchange
from robot.reports.i18n.rule_phrases import field_title, segments
from robot.reports.i18n.voice import Text, band_text
from robot.rulebook import Rules, Timetable
from robot.rulebook.timetable import from_minute

_ABOUT_TIME = (Verdict.OUT_OF_PERIOD, Verdict.TIME_MISMATCH, Verdict.TOUR_MISMATCH)
_BUSTS = (Verdict.BUSTED_CALL, Verdict.BUSTED_EXCHANGE)
_PARTNER_MISCOPIED = (Verdict.PARTNER_BUSTED_CALL, Verdict.PARTNER_BUSTED_EXCHANGE)


class VerdictReasons:
    def __init__(self, rules: Rules, timetable: Timetable, incomplete: Container[str]) -> None:
        """`incomplete` are the calls whose logs lack QSOs."""
        self._incomplete = incomplete
        self._rules = rules
        self._timetable = timetable
        self._segments = segments(rules)

    def explain(self, line: Line, local_time: bool) -> list[Text]:
        """Gives the reason, and then each systematic error that was corrected before it was found.

        Times are given by the clock that the line's log keeps.
        """
        other = line.partner or line
        sentences = [self._reason(line, other, local_time)]
        for side in dict.fromkeys((line, other)):
            if side.shift:
                key = "reason.fast" if side.shift > 0 else "reason.slow"
                sentences.append(Text(key, call=side.owner, minutes=abs(side.shift)))
        if line.testimony:
            has_no_bearing = not line.partner and line.verdict not in _BUSTS
            return sentences if has_no_bearing else sentences + testimony_texts(line, self._rules)
        if line.verdict != Verdict.SYSTEMATIC_EXCHANGE and corrected_exchange(line):
            sentences.append(Text("reason.also_corrected", sent=tuple(line.sent)))
        if other is not line and (told := testimony_texts(other, self._rules)):
            sentences += [Text("reason.partner_corrected", call=other.owner), *told]
        return sentences

    def _reason(self, line: Line, other: Line, local_time: bool) -> Text:
        """Every reason gets all the values, and its phrase takes those that it needs."""
        rules = self._rules
        copied, sent = _copied_and_sent(line, other)
        wrong = self._miscopied_fields(copied, sent)
        key, times = self._phrase_key(line, other), {}
        if line.verdict in _ABOUT_TIME:
            key += "_local" if local_time else ""
            times = _both_times(line, other, self._timetable.local_offset if local_time else 0)
        return Text(
            key,
            call=line.qso.call,
            real=other.owner,
            written=other.qso.call,
            earlier=line.cause.qso.line if line.cause else 0,
            gap=rules.repeats.gap_minutes,
            apart=abs(line.minute - other.minute),
            tolerance=rules.matching.tolerance_minutes,
            my_tour=self._timetable.tour(line.minute),
            their_tour=self._timetable.tour(other.minute),
            copied=[(field_title(rules, rules.exchange[at].name), copied[at] or "—") for at in wrong],
            sent=[sent[at] or "—" for at in wrong],
            percent=100 * line.share,
            logs=rules.matching.no_log_min_logs,
            segments=self._segments,
            **times,
        )

    def _phrase_key(self, line: Line, other: Line) -> str:
        """Some verdicts have several causes, each with a phrase of its own."""
        verdict = line.verdict
        if verdict == Verdict.DUPE and not line.cause:
            return "reason.marked_dupe"
        if verdict == Verdict.NO_LOG and line.qso.call in self._incomplete:
            return "reason.incomplete"
        if verdict in _BUSTS and not line.partner and line.testimony:
            return "reason.against_other_logs"
        if verdict == Verdict.SYSTEMATIC_EXCHANGE and line.testimony:
            return "reason.corrected"
        if verdict == Verdict.NO_LOG and self._rules.credit.no_log:
            if not line.share:
                return "reason.no_log_rare"
            needs_other_logs = self._rules.matching.no_log_min_logs > 1
            return "reason.no_log_credited" if needs_other_logs else "reason.no_log_paid"
        if verdict == Verdict.TOUR_MISMATCH and not self._timetable.inside[other.minute]:
            return "reason.partner_out_of_period"
        if verdict == Verdict.BUSTED_EXCHANGE and MISSING in line.rcvd:
            return "reason.nothing_copied"
        return f"reason.{verdict}"

    def _miscopied_fields(self, copied: Exchange, sent: Exchange) -> list[int]:
        return [
            at
            for at, (as_copied, as_sent) in enumerate(zip(copied, sent, strict=False))
            if self._rules.exchange[at].compared and as_copied not in (as_sent, MISSING)
        ]


def testimony_texts(line: Line, rules: Rules) -> list[Text]:
    """What the other logs say against a line, and how many of them."""
    texts = []
    for told in line.testimony:
        field = rules.exchange[told.at]
        is_serial = told.subject is Subject.SENT and field.kind == "serial"
        texts.append(
            Text(
                "testimony.serial" if is_serial else f"testimony.{told.subject}",
                agreeing=told.agreeing,
                asked=told.asked,
                value=band_text(told.value) if told.subject is Subject.BAND else told.value,
                field=field_title(rules, field.name),
                call=line.qso.call,
                copied=line.rcvd[told.at],
            )
        )
    return texts


def _copied_and_sent(line: Line, other: Line) -> tuple[Exchange, Exchange]:
    """Picks the two exchanges whose difference the verdict is about."""
    if line.verdict == Verdict.SYSTEMATIC_EXCHANGE:
        return line.sent, line.qso.sent
    if line.verdict in _PARTNER_MISCOPIED:
        return other.rcvd, line.sent
    return line.rcvd, other.sent


def _both_times(line: Line, other: Line, offset: int) -> dict[str, str]:
    mine, theirs = from_minute(line.minute + offset), from_minute(other.minute + offset)
    pattern = "%H:%M" if mine.date() == theirs.date() else "%d.%m.%Y %H:%M"
    return {"mine": mine.strftime(pattern), "theirs": theirs.strftime(pattern)}
