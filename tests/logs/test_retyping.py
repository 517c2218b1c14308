"""However a log is typed it means the same, and one line's damage stays in that line."""

import random
from datetime import timedelta
from functools import cache
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from robot.judging import Entrant, check_log, judge
from robot.logs import read_log
from robot.logs.model import LineFault
from robot.logs.text.qsoline import LineReader
from robot.logs.text.tokens import words_of
from robot.rulebook import Timetable, load_rules
from tests.logs.samples import NAME
from tests.support.judged import CUP, NAKHODKA

RULES = {name: load_rules(name) for name in (CUP, NAKHODKA)}
SHAPES = {name: Timetable(rules).shape for name, rules in RULES.items()}
STATIONS = {
    CUP: {"EW1AA": "FR", "EU2BOX": "CT", "EV3KM": "OK", "EW8PH": "PH"},
    NAKHODKA: dict.fromkeys(("UA0LAA", "RW0CB", "R0MT", "RK0OX"), ""),
}
CONTESTS = st.sampled_from(list(RULES))
SEEDS = st.integers(0, 10**6)
TWINS = str.maketrans("ABEKMHOPCTX", "АВЕКМНОРСТХ")
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251", "koi8-r", "cp866")
MODE_NAMES = {"CW": ("CW", "CWR", "A1A", "ТЛГ"), "PH": ("PH", "SSB", "LSB", "ТЛФ")}


@cache
def contest(name):
    """For each call its QSOs: kHz, mode, moment, sent, call, received. One serial is miscopied."""
    logs = {call: [] for call in STATIONS[name]}
    for number, pair in enumerate([*combinations(logs, 2)] * 3):
        mode, khz = (("CW", 3560), ("PH", 3650))[number // 6 % 2]
        moment = Timetable(RULES[name]).start + timedelta(minutes=6 * number + 1)
        serials = {call: len(logs[call]) + 1 for call in pair}
        for own, call in (pair, pair[::-1]):
            copied = serials[call] + 20 * (number == 7 and own == pair[0])
            sent, rcvd = (serials[own], STATIONS[name][own]), (copied, STATIONS[name][call])
            logs[own].append((khz, mode, moment, sent, call, rcvd))
    return logs


def plain_lines(name, own):
    def side(mode, serial, district):
        return f"{serial:03} {district}" if district else f"{599 if mode == 'CW' else 59} {serial:03}"

    return [
        f"{khz} {mode} {moment:%Y-%m-%d %H%M} {own} {side(mode, *sent)} {call} {side(mode, *rcvd)}"
        for khz, mode, moment, sent, call, rcvd in contest(name)[own]
    ]


def cabrillo(own, lines):
    header = [f"CALLSIGN: {own}", "CATEGORY: SINGLE-OP", f"NAME: {NAME}, МС"]
    return "\n".join([*header, *(f"QSO: {line}" for line in lines)]).encode()


class Typist:
    """Has a habit for each field, and now and then departs from it."""

    def __init__(self, rng):
        self._rng = rng
        self._habits = {}
        self._whims = rng.choice((0, 0.1, 1))

    def pick(self, field, *forms):
        if field not in self._habits or self._rng.random() < self._whims:
            self._habits[field] = self._rng.randrange(840)
        return forms[self._habits[field] % len(forms)]

    def letters(self, field, text):
        text = self.pick(f"{field} twins", text, text, text.translate(TWINS))
        return self.pick(f"{field} case", text, text.lower(), text.title())

    def side(self, field, mode, serial, district):
        report, gap = "599" if mode == "CW" else "59", self.pick(f"{field} gap", " ", "", "/")
        number = self.pick(f"{field} zeros", f"{serial:03}", f"{serial}", f"{serial:04}")
        if not district:
            return self.pick(
                field, f"{report} {number}", f"{report}{serial:03}", f"{report} {report}{serial:03}"
            )
        district = self.letters(field, district)
        forms = (f"{number}{gap}{district}", f"{district}{gap}{number}", f"{report} {number}{gap}{district}")
        return self.pick(field, *forms, f"{report}{serial:03} {district}")

    def line(self, own, qso, tagged):
        khz, mode, moment, sent, call, rcvd = qso
        frequency = self.pick(
            "khz", f"{khz}", f"0{khz}", f"{khz}.5", f"{khz},5", f"{khz / 1000:.3f}", "3500", "80m"
        )
        day = format(moment, self.pick("day", "%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%Y%m%d", "%Y/%m/%d"))
        time = format(moment, self.pick("time", "%H%M", "%H:%M", "%H.%M", "%H:%M:%S"))
        name, call = self.letters("mode", self.pick("mode", *MODE_NAMES[mode])), self.letters("call", call)
        sent, rcvd = self.side("sent", mode, *sent), self.side("rcvd", mode, *rcvd)
        words = [time, frequency, name, call, sent, rcvd]
        if tagged:
            tag = self.letters("tag", "QSO") + self.pick("colon", ":", " :")
            words = [tag, frequency, name, day, time, self.letters("own", own), sent, call, rcvd]
        return self.pick("indent", "", "  ") + self.pick("space", " ", "\t", "   ", "\xa0").join(words)

    def log(self, name, own):
        rng = self._rng
        tagged = rng.random() < 0.7
        header = [f"{self.letters('header', 'CALLSIGN')}: {self.letters('own', own)}", "CATEGORY: SINGLE-OP"]
        lines = [*header, f"NAME: {NAME}, МС", *(self.line(own, qso, tagged) for qso in contest(name)[own])]
        text = rng.choice(("\n", "\r\n", "\r", "\r\n\r\n")).join(lines) + rng.choice(("", "\n", "\r\n\x1a"))
        return text.encode(rng.choice(ENCODINGS))


def verdicts(name, files):
    logs = [read_log(data, SHAPES[name]) for data in files]
    entries = judge(map(Entrant, logs), RULES[name]).entries
    problems = [problem for log in logs for problem in check_log(log, RULES[name]).problems]
    return problems, {
        call: (entry.log.name, entry.tally.score, [line.verdict for line in entry.lines])
        for call, entry in entries.items()
    }


@pytest.mark.slow
@given(CONTESTS, SEEDS)
def test_a_retyped_contest_has_the_same_verdicts(name, seed):
    rng = random.Random(seed)
    clean = verdicts(name, [cabrillo(own, plain_lines(name, own)) for own in STATIONS[name]])
    assert sum(found.count("confirmed") for _, _, found in clean[1].values()) == 34
    assert verdicts(name, [Typist(rng).log(name, own) for own in STATIONS[name]]) == clean


STRANGE = (
    "599",
    "59",
    "59001",
    "599001",
    "0",
    "1",
    "12",
    "007",
    "1830",
    "3520",
    "0505",
    "80",
    "07.10",
    "06.03",
    "CW",
    "PH",
    "FR",
    "DUPE",
    "UTC",
    "EW9ZZ",
    "EW1AA",
    "E\\W2BB",
    "KO33SV",
    "2018-10-07",
    "-",
    "?",
    "ж",
    "О12",
    "",
)


@st.composite
def damaged(draw, line):
    words = line.split()
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(words) - 1))
        words[at] = draw(
            st.sampled_from([*STRANGE, *words, *(f"{words[at]} {word}" for word in STRANGE[:9])])
        )
    return " ".join(words)


@pytest.mark.slow
@settings(max_examples=1500)
@given(CONTESTS, st.booleans(), st.data())
def test_the_usual_columns_give_what_the_search_gives(name, tagged, data):
    own = next(iter(STATIONS[name]))
    typist = Typist(random.Random(data.draw(SEEDS)))
    lines = [typist.line(own, qso, tagged).split(":", tagged)[-1] for qso in contest(name)[own]]
    reader = LineReader(SHAPES[name], own, False)
    reader.learn([words_of(line) for line in lines], tagged)
    for words in map(words_of, [*lines, data.draw(damaged(lines[0]))]):
        if usual := reader.read_usual([1], [words])[0]:
            try:
                searched = reader.read(1, words, tagged).qso
            except LineFault:
                continue
            assert usual == searched


def test_beside_a_whole_date_what_looks_like_the_contests_day_is_a_frequency():
    words = words_of("07.10 CW 20181007 04.31 EW1AA 599 001 FR EU2BOX 599 001 CT")
    assert LineReader(SHAPES[CUP], "EW1AA", False).read(1, words, True).qso.khz == 7100


@pytest.mark.slow
@settings(max_examples=600)
@given(CONTESTS, st.booleans(), st.integers(0, 8), st.data())
def test_damage_to_one_line_changes_no_other(name, tagged, at, data):
    own = next(iter(STATIONS[name]))
    typist = Typist(random.Random(data.draw(SEEDS)))
    lines = [typist.line(own, qso, tagged) for qso in contest(name)[own]]

    def others():
        log = read_log("\n".join([f"CALLSIGN: {own}", f"NAME: {NAME}", *lines]).encode(), SHAPES[name])
        return [item for item in (*log.qsos, *log.problems) if item.line != at + 3]

    before = others()
    lines[at] = data.draw(damaged(lines[at]))
    assert len(before) == 8
    assert others() == before
