"""What is known of each station, for the conditions of the rules to test."""

from collections.abc import Mapping

from robot.judging.model import Entry
from robot.logs.callsigns import latin
from robot.rulebook import Rules, Timetable
from robot.rulebook.stations import Station, field_fact

# A log's first lines are enough to tell what its station sends.
_SAMPLE_LINES = 50


class Register:
    """Describes stations by their calls. A station's power is known only from its own log."""

    def __init__(self, rules: Rules, timetable: Timetable, powers: Mapping[str, str]) -> None:
        self.rules = rules
        self.timetable = timetable
        self._facts = timetable.stations.facts
        self._powers = powers

    def facts(self, call: str) -> Station:
        """All that is known of a station apart from its exchange."""
        return {**self._facts[call], "power": self._powers.get(call, ""), "station": call}

    def entrant(self, entry: Entry) -> Station:
        """The facts of an entry's station, with the exchange that it sent most often."""
        names = self.rules.fields
        sent = [qso.sent for qso in entry.log.qsos[:_SAMPLE_LINES] if len(qso.sent) == len(names)]
        usual = [max(dict.fromkeys(values), key=values.count) for values in zip(*sent, strict=True)]
        values = (
            field_fact(field, value) if field.several else value
            for field, value in zip(self.rules.exchange, usual, strict=False)
        )
        exchange = dict.fromkeys(names, "") | dict(zip(names, values, strict=False))
        soapbox = latin(" ".join(" ".join(entry.log.comments).split()))
        return {**self.facts(entry.callsign), "power": entry.category.power, "soapbox": soapbox, **exchange}
