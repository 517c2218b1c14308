"""The usual clauses of a contest's regulations."""

from itertools import count

from robot.logs.fields import band_of
from robot.reports.i18n.languages import LANGUAGES
from robot.reports.i18n.rule_phrases import field_title
from robot.reports.i18n.voice import Text, Voice, band_text, whole
from robot.rulebook import Rules
from robot.setup import answers
from robot.setup.documents import Keys, put
from robot.setup.draft import Draft
from robot.setup.forms import (
    Answers,
    Choices,
    Control,
    Layout,
    Page,
    Question,
    Refused,
    Rows,
    as_typed,
    choices,
    yes_or_no,
)

_MODES = ("CW", "PH", "RY", "DG")
_FACTS = ("country", "continent", "prefix", "cq_zone", "itu_zone")
_KINDS = ("rst", "serial", "number", "code", "locator", "text")
_TITLES = [Question(f"title_{language}", f"title.{language}") for language in LANGUAGES]


def _count(name: str, path: str) -> Question:
    return Question(name, f"rules.{path}", answers.count, required=True)


def _share(name: str, verdict: str) -> Question:
    return Question(
        name,
        f"rules.credit.{verdict}",
        answers.share,
        required=True,
        show=lambda part: str(whole(100 * part)),
    )


def _select(name: str, path: str, offered: Choices, required: bool = False) -> Question:
    return Question(name, path, str, Control.SELECT, offered, required)


def _ticks(name: str, path: str, offered: Choices, required: bool = False) -> Question:
    return Question(name, path, answers.words, Control.TICKS, offered, required)


def _per(name: str, path: str) -> Question:
    return _ticks(name, path, choices("tour", "band", "mode"))._replace(blank=[])


def _band_and_mode(rules: Rules) -> list[Question]:
    return [
        _select("band", "band", [*choices(""), *((band, band_text(band)) for band in rules.bands)]),
        _select("mode", "mode", choices("", *rules.modes)),
    ]


def _names(rules: Rules) -> Choices:
    """What can be counted or compared: the exchange, and what a call tells."""
    sent = [field.name for field in rules.exchange if field.kind not in ("rst", "serial")]
    names = dict.fromkeys([*sent, *(fact.name for fact in rules.fact), *_FACTS])
    return [(name, field_title(rules, name)) for name in names]


def _unused(stem: str, taken: list[Keys], key: str, joint: str) -> str:
    names = (f"{stem}{joint}{n}" if n > 1 else stem for n in count(1))
    return next(name for name in names if all(other.get(key) != name for other in taken))


def _time(draft: Draft) -> list[Question]:
    zones = [(zone, zone.replace("_", " ")) for zone in answers.zones()]
    day = "contest.date" if "date" in draft.contest else "rules.period.date"
    return [
        *(title._replace(path=f"rules.{title.path}") for title in _TITLES),
        Question("date", day, answers.day, required=True),
        Question("start", "rules.period.start", answers.time_of_day, required=True),
        Question("end", "rules.period.end", answers.time_of_day, required=True),
        _select("clock", "rules.period.clock", choices("utc", "local"), required=True),
        _select("zone", "rules.period.zone", zones, required=True),
        _count("tour_minutes", "period.tour_minutes"),
        _count("extra_days", "period.extra_days"),
    ]


def _need_title(draft: Draft, given: Answers) -> None:
    if "title" in draft.unanswered:
        raise Refused("title_ru", Text("wrong.title"))


def _bands(draft: Draft) -> list[Rows]:
    asked = [
        Question("bands", "bands", answers.bands),
        Question("from_khz", "from_khz", answers.amount),
        Question("to_khz", "to_khz", answers.amount),
        _ticks("modes", "modes", choices(*_MODES), required=True),
    ]
    return [Rows("segment", "rules.segment", asked, True, _check_segment)]


def _check_segment(row: Keys, others: list[Keys]) -> None:
    low, high = row.get("from_khz", 0), row.get("to_khz", 0)
    if row.get("bands") and not (low or high):
        return
    if not band_of(low) or band_of(low) != band_of(high) or low > high:
        raise Refused("to_khz" if band_of(low) else "from_khz", Text("wrong.segment"))
    if row.get("bands", [band_of(low)]) != [band_of(low)]:
        raise Refused("bands", Text("wrong.bands_and_khz"))
    row.pop("bands", None)


def _exchange(draft: Draft) -> list[Rows]:
    asked = [
        _select("kind", "kind", [("", "—"), *choices(*_KINDS)], required=True),
        Question("field_name", "name", answers.field_name),
        yes_or_no("compared", "compared", "yes"),
        yes_or_no("same_report", "same_in_all_modes"),
        Question("codes", "codes", answers.words),
    ]
    return [Rows("exchange", "rules.exchange", asked, True, _name_field)]


def _name_field(row: Keys, others: list[Keys]) -> None:
    if "name" not in row:
        row["name"] = _unused(row["kind"], others, "name", "_")
    elif any(other.get("name") == row["name"] for other in others):
        raise Refused("field_name", Text("wrong.twice"))


def _repeats(draft: Draft) -> list[Question]:
    return [
        _per("repeat_per", "rules.repeats.per"),
        _count("gap_minutes", "repeats.gap_minutes"),
        _count("after_minutes", "repeats.after_minutes"),
    ]


def _points(draft: Draft) -> list[Rows]:
    rules = draft.load()
    compared = [("", "—"), *_names(rules)]
    asked = [
        Question("points", "points", answers.amount),
        *_band_and_mode(rules),
        Question("other_calls", "other.call", answers.call_patterns),
        _select("same", "same", compared),
        _select("different", "different", compared),
    ]
    if rules.locator_at is not None:
        asked.append(Question("per_km", "per_km", answers.count))
    return [Rows("points", "rules.points", asked, True, _need_points, comes_last=_fits_every_qso)]


def _need_points(row: Keys, others: list[Keys]) -> None:
    if not row.keys() & {"points", "per_km", "per_ring", "table"}:
        raise Refused("points", Text("wrong.needed"))


def _fits_every_qso(row: Keys) -> bool:
    return row.keys() <= {"points", "per_km", "per_ring"}


def _extras(draft: Draft) -> list[Rows]:
    each = _select("each", "each", [("", "—"), *choices("station"), *_names(draft.load())], required=True)
    counted = [each, _per("count_per", "per")._replace(blank=None)]
    points = Question("points", "points", answers.amount, default="1")
    return [Rows("bonus", "rules.bonus", [*counted, points]), Rows("multiplier", "rules.multiplier", counted)]


def _errors(draft: Draft) -> list[Question]:
    return [
        _share("partner_call", "partner_busted_call"),
        _share("partner_exchange", "partner_busted_exchange"),
        _share("no_log", "no_log"),
        _count("no_log_min_logs", "matching.no_log_min_logs"),
        _count("tolerance", "matching.tolerance_minutes"),
        _count("systematic_run", "matching.systematic_run")._replace(read=_run_length),
        _share("systematic", "systematic"),
        _select("level", "rules.matching.level", choices("full", "basic"), required=True),
    ]


def _run_length(text: str) -> int:
    if answers.count(text) == 1:
        raise answers.WrongAnswer("wrong.run")
    return int(text)


def _entrants(draft: Draft) -> list[Question | Rows]:
    by = Question(
        "team_by", "by", str, Control.SELECT, [*choices("club"), *_names(draft.load())], True, "club"
    )
    team = [*_TITLES, by, Question("best", "best", answers.count)]
    return [
        Question("calls", "rules.entrants.calls", answers.call_patterns, blank=["*"]),
        _count("team_min", "entrants.team_min"),
        _count("team_max", "entrants.team_max"),
        Rows("team", "rules.team", team, complete=_name_team),
    ]


def _name_team(row: Keys, others: list[Keys]) -> None:
    if "title" not in row:
        raise Refused("title_ru", Text("wrong.title"))
    if "id" not in row:
        row["id"] = _unused("teams", others, "id", "-")


def _standings(draft: Draft) -> list[Rows]:
    asked = [
        _select("operator", "operator", choices("", "single", "multi", "listener")),
        *_band_and_mode(draft.load()),
        _ticks("power", "power", choices("high", "low", "qrp")),
        *_TITLES,
        Question("diplomas", "diplomas", answers.count, default="3"),
    ]
    return [Rows("standing", "rules.standing", asked, True, _name_standing)]


def _name_standing(row: Keys, others: list[Keys]) -> None:
    """A standing with no title or id is named for those who are in it."""
    operator, band, mode = (row.get(key, "") for key in ("operator", "band", "mode"))
    traits = [operator, mode, *row.get("power", [])]
    if "title" not in row:
        said = [*(Text(f"choice.{trait}") for trait in traits if trait), band_text(band)]
        for language in LANGUAGES:
            say = Voice(language)
            title = say(said) or say.phrase("setup.overall")
            put(row, f"title.{language}", title[0].upper() + title[1:])
    if "id" not in row:
        stem = "-".join(filter(None, [*traits, band.replace(".", "-")])).lower()
        row["id"] = _unused(stem or "overall", others, "id", "-")


def _letters(draft: Draft) -> list[Rows]:
    bands = [(band.upper(), band_text(band)) for band in draft.load().bands]
    meanings = {"SINGLE-OP": "single", "MULTI-OP": "multi", "SWL": "listener", "MIXED": "mixed", "CW": "CW"}
    meanings |= {"SSB": "PH", "HIGH": "high", "LOW": "low", "QRP": "qrp", "ALL": "all", "SINGLE-BAND": "one"}
    offered = [*((word, Text(f"choice.{name}")) for word, name in meanings.items()), *bands]
    meaning = Question("meaning", "value", _with_spaces, Control.TICKS, offered, True, show=as_typed)
    asked = [Question("letter", "key", required=True), meaning]
    return [Rows("letters", "rules.category_names", asked, False, _check_letter, Layout.PAIRS)]


def _with_spaces(text: str) -> str:
    return " ".join(answers.words(text))


def _check_letter(row: Keys, others: list[Keys]) -> None:
    if any(other["key"].upper() == row["key"].upper() for other in others):
        raise Refused("letter", Text("wrong.twice"))


def _deadlines(draft: Draft) -> list[Question]:
    keys = ("logs_days", "window_minutes", "protest_days", "final_days")
    return [_count(key, f"deadlines.{key}") for key in keys]


CLAUSES = (
    Page("time", _time, _need_title),
    Page("bands", _bands),
    Page("exchange", _exchange),
    Page("repeats", _repeats),
    Page("points", _points),
    Page("extras", _extras),
    Page("errors", _errors),
    Page("entrants", _entrants),
    Page("standings", _standings),
    Page("letters", _letters),
    Page("deadlines", _deadlines),
)
