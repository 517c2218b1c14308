"""The fields of one QSO on a form, and which of them a problem of its line is about."""

from dataclasses import dataclass, field
from enum import StrEnum

from robot.logs import Field, Problem
from robot.logs.callsigns import could_be_call, is_call, is_listener, latin
from robot.logs.exchange import field_value
from robot.logs.fields import MODES, band_named, looks_like_date, read_time
from robot.reports.documents.examples import sample_value
from robot.reports.i18n.rule_phrases import field_title
from robot.reports.i18n.voice import Text, problem_text
from robot.rulebook import Rules


class Part(StrEnum):
    """What a field holds. The value begins the field's name in the form."""

    DAY = "day"
    TIME = "time"
    BAND = "band"
    MODE = "mode"
    OWN = "own"
    SENT = "sent"
    WORKED = "worked"
    RECEIVED = "received"
    HEARD = "heard"
    HEARD_SENT = "heard_sent"
    PARTNER = "partner"
    PARTNER_SENT = "partner_sent"
    REST = "rest"  # the words that fit no field


CALLS = (Part.OWN, Part.WORKED, Part.HEARD, Part.PARTNER)
_PART_BY_CODE = {
    "missing_date": Part.DAY,
    "bad_date": Part.DAY,
    "missing_time": Part.TIME,
    "bad_time": Part.TIME,
    "out_of_period": Part.TIME,
    "outside_contest": Part.TIME,
    "too_soon": Part.TIME,
    "no_band": Part.BAND,
    "no_frequency": Part.BAND,
    "bad_frequency": Part.BAND,
    "out_of_band": Part.BAND,
    "missing_mode": Part.MODE,
    "bad_mode": Part.MODE,
    "mode_against_report": Part.MODE,
    "other_own_call": Part.OWN,
    "dupe": Part.WORKED,
    "unmarked_dupe": Part.WORKED,
    "own_call_worked": Part.WORKED,
    "unusual_exchange": Part.WORKED,
}
_OF_SENT_SERIAL = ("skipped_serials", "reused_serial", "report_for_serial")


@dataclass
class Box:
    part: Part
    name: str
    label: object
    value: str = ""
    needed: bool = True
    kinds: tuple[Field, ...] = ()  # of an exchange: its field, and those that some stations send instead
    hint: object = None  # what an empty one stands for
    carried: bool = False  # an empty one takes its value from the row above
    errors: list[Text] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return self.kinds[0].kind if self.kinds else ""

    @property
    def digits_only(self) -> bool:
        """Whether a phone may offer its keypad."""
        numeric = all(kind.numeric or kind.kind == "rst" for kind in self.kinds)
        return self.part is Part.TIME or (bool(self.kinds) and numeric)

    def fits(self, typed: str) -> bool:
        word = latin(typed)
        if self.kinds:
            return any(field_value(kind, word) is not None for kind in self.kinds)
        if self.part in CALLS:
            return is_call(word) or is_listener(word) or could_be_call(word)
        return {
            Part.DAY: looks_like_date(word),
            Part.TIME: read_time(word) is not None,
            Part.BAND: bool(band_named(word)),
            Part.MODE: word in MODES,
        }.get(self.part, False)

    def fault(self, typed: str) -> Text | None:
        if not typed:
            return Text("entrant.fill_in") if self.needed else None
        if self.fits(typed):
            return None
        if self.kinds:
            return Text("entrant.not_like", value=typed[:20], sample=sample_value(self.kinds[0], "CW"))
        if self.part in CALLS:
            return Text("problem.bad_callsign", value=typed[:20])
        wrong = {
            Part.DAY: Text("problem.bad_date", value=typed[:20]),
            Part.TIME: Text("problem.bad_time", value=typed[:20]),
            Part.BAND: Text("problem.bad_frequency", value=typed[:20]),
            Part.MODE: Text("problem.bad_mode", value=typed[:20]),
        }
        return wrong.get(self.part, Text("entrant.left_over"))


@dataclass
class QsoBoxes:
    """`errors` and `warnings` are those that belong to no one field."""

    boxes: list[Box]
    errors: list[Text] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)

    @property
    def has_errors(self) -> bool:
        return bool(self.errors) or any(box.errors for box in self.boxes)

    @property
    def has_remarks(self) -> bool:
        return self.has_errors or bool(self.warnings) or any(box.warnings for box in self.boxes)

    def of(self, *parts: str) -> list[Box]:
        return [box for box in self.boxes if box.part in parts]

    @property
    def head(self) -> list[Box]:
        return [box for box in self.boxes if not box.kinds and box.part is not Part.REST]

    @property
    def sides(self) -> list[tuple[Text, list[Box]]]:
        parts = dict.fromkeys(box.part for box in self.boxes if box.kinds)
        return [(Text(f"web.{part}"), self.of(part)) for part in parts]

    def blame(self, problem: Problem, values: list[str], words: Text | None = None) -> None:
        """The reader says whether a line is faulty; this only finds the place. `values` made the line."""
        is_error, about = problem.severity == "error", self._about(problem, values)
        faults = [(box, box.fault(value)) for box, value in zip(self.boxes, values, strict=True)]
        found = [(box, fault) for box, fault in faults if fault] if is_error else []
        for box, fault in found:
            box.errors = [fault]
        if not found or (about and not about.errors):
            place = about or self
            (place.errors if is_error else place.warnings).append(words or problem_text(problem))

    def _about(self, problem: Problem, values: list[str]) -> Box | None:
        if problem.code in _PART_BY_CODE:
            return next(iter(self.of(_PART_BY_CODE[problem.code])), None)
        if problem.code in _OF_SENT_SERIAL:
            return next((box for box in self.of(Part.SENT) if box.kind == "serial"), None)
        quoted = latin(str(problem.args.get("value", "")))
        same = [box for box, value in zip(self.boxes, values, strict=True) if quoted == latin(value) != ""]
        return same[0] if len(same) == 1 else None


def plain_box(part: Part, needed: bool = True) -> Box:
    label = Text("entrant.rest") if part is Part.REST else Text(f"web.{part}")
    return Box(part, part, Text("web.own_call") if part is Part.OWN else label, needed=needed)


def exchange_boxes(part: Part, rules: Rules) -> list[Box]:
    boxes = []
    for at, own in enumerate(kind for kind in rules.exchange if not kind.replaces):
        kinds = (own, *(other for other in rules.exchange if other.replaces == own.name))
        label = tuple(word for kind in kinds for word in ("/", field_title(rules, kind.name)))[1:]
        boxes.append(Box(part, f"{part}-{at}", label, needed=not (own.optional or own.sent_by), kinds=kinds))
    return boxes
