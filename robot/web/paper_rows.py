"""The QSOs of a paper log as they are typed, with what need not be typed twice."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from werkzeug.datastructures import MultiDict

from robot.reports.documents.examples import sample_value
from robot.reports.i18n.voice import Text
from robot.rulebook import Rules
from robot.web.boxes import CALLS, Box, Part, QsoBoxes, exchange_boxes, plain_box

WORKED = (Part.WORKED, Part.SENT, Part.RECEIVED)
HEARD = (Part.HEARD, Part.HEARD_SENT, Part.PARTNER, Part.PARTNER_SENT)
MORE_ROWS = 15
_MOST_ROWS = 1500
_LONGEST_SERIAL = 5  # digits


@dataclass
class Row(QsoBoxes):
    dupe: bool = False
    may_be_dupe: bool = False  # the form then offers to mark it

    @property
    def is_typed(self) -> bool:
        """What the form fills in by itself, or what is chosen from a list, does not make a QSO."""
        telling = (box for box in self.boxes if box.part is not Part.SENT and box.kind != "rst")
        return any(box.value for box in telling if not box.carried)


class PaperRows:
    def __init__(
        self, rules: Rules, choices: dict[str, list[str]], listener: bool, form: MultiDict[str, str]
    ) -> None:
        self._rules, self._choices, self._sides = rules, choices, HEARD if listener else WORKED
        self.rows = self._posted(form)
        used = max((at for at, row in enumerate(self.rows, 1) if row.is_typed), default=0)
        wanted = used + MORE_ROWS if "more" in form or not self.rows else 0
        self.rows += [self._blank() for _ in range(min(wanted, _MOST_ROWS) - len(self.rows))]
        self.first_free = used
        self._prefill()

    def _blank(self) -> Row:
        boxes = [plain_box(part) for part in (Part.DAY, Part.TIME, Part.BAND, Part.MODE)]
        for part in self._sides:
            boxes += [plain_box(part)] if part in CALLS else exchange_boxes(part, self._rules)
        for box in boxes:
            constant = box.part is Part.SENT and box.kind not in ("serial", "rst")
            box.carried = constant or box.part in self._choices
        return Row(boxes)

    def _posted(self, form: MultiDict[str, str]) -> list[Row]:
        """The form of release 0.2, which an organizer may have copied, has a whole exchange in one field."""
        names = {name for box in self._blank().boxes for name in (box.name, box.part)}
        columns = {name: [" ".join(cell.split()) for cell in form.getlist(name)] for name in names}
        rows = [self._blank() for _ in range(min(max(map(len, columns.values())), _MOST_ROWS))]
        dupes = set(form.getlist("dupe"))
        for at, row in enumerate(rows):
            cells = {name: column[at] for name, column in columns.items() if at < len(column)}
            row.dupe = str(at + 1) in dupes
            for box in row.boxes:
                box.value = cells.get(box.name, "")
            for _, boxes in row.sides:
                if boxes[0].part in cells:
                    words = cells[boxes[0].part].split(maxsplit=len(boxes) - 1)
                    for box, word in zip(boxes, words + [""] * len(boxes), strict=False):
                        box.value = word
        return rows

    def _prefill(self) -> None:
        """Below the last QSO, serials go on from it, and reports are the usual ones."""
        usual = {
            sample_value(kind, mode)
            for kind in self._rules.exchange
            for mode in self._rules.modes
            if kind.kind == "rst"
        }
        serials: dict[str, Iterator[int]] = {}
        for at, row in enumerate(self.rows):
            for box in row.boxes:
                if box.part is Part.SENT and box.kind == "serial":
                    if at < self.first_free and box.value.isdecimal() and len(box.value) <= _LONGEST_SERIAL:
                        serials[box.name] = count(int(box.value) + 1)
                    elif at >= self.first_free:
                        box.value = f"{next(serials.setdefault(box.name, count(1))):03}"
                elif box.kind == "rst" and len(usual) == 1 and at >= self.first_free:
                    box.value = box.value or min(usual)
                elif box.kind == "rst" and box.part is Part.SENT:
                    box.hint = "/".join(sorted(usual))
                elif box.carried and at:
                    box.hint = Text("entrant.same" if box.kinds else "web.as_above")

    def filled(self) -> Iterator[tuple[Row, list[str]]]:
        """Each typed row with a value for each of its fields, the carried ones included."""
        above = {name: values[0] for name, values in self._choices.items() if len(values) == 1}
        for row in self.rows:
            above |= {box.name: box.value for box in row.boxes if box.carried and box.value}
            if row.is_typed:
                yield row, [self._value(box, above) for box in row.boxes]

    def _value(self, box: Box, above: dict[str, str]) -> str:
        if box.carried:
            return above.get(box.name, "")
        if box.hint and not box.value:
            return sample_value(box.kinds[0], above.get(Part.MODE, ""))
        return box.value
