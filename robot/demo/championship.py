"""The sample logs of the demo's championship, with the slips that real ones have."""

import random
from collections.abc import Callable
from typing import NamedTuple

from robot.demo.simulation import Faults, Simulation, Station, random_calls
from robot.demo.untidy import READABLE, no_received_serials
from robot.logs.decoding import decode
from robot.rulebook import Rules, Timetable

RULES = "by-championship-2013-cw"

_SURNAMES = (
    "Иванов Петров Сидоров Кузнецов Смирнов Попов Васильев Соколов Михайлов Новиков Фёдоров Морозов "
    "Волков Алексеев Лебедев Семёнов Егоров Павлов Козлов Степанов Орлов Андреев Макаров Захаров Зайцев"
)
_NAMES = ("Иван", "Пётр", "Сергей", "Николай", "Виктор", "Анатолий", "Владимир", "Юрий")
_PATRONYMICS = ("Иванович", "Петрович", "Сергеевич", "Павлович", "Михайлович", "Борисович")
_DISTRICTS = ("FR", "CT", "OK", "LE", "MO", "SO", "BR", "VI", "GO", "GR", "PI", "OR")
_SEED = 2013
_ENTRANTS = 20
_ABSENT = 2  # they are worked, but send no log
_TEAMS = 4  # the last of the entrants
_QSO_LINES = 1300
_FAULTS = Faults(busted_call=0.015, busted_exchange=0.01, not_in_log=0.01, no_log=0.03)
_ENCODINGS = ("utf-8", "cp1251")  # the entrants take turns

# Which entrant, by his number, does what
_WRITES_A_COMMENT = 0
_CORRECTS_FAULTY_LINES = 1
_SENDS_RTF = 2
_SENDS_A_TABLE = 3
_NEVER_CORRECTS = 5
_OMITS_SERIALS = 6
_HAS_A_FAST_CLOCK = 9
_FIRST_UNTIDY = 10


class Parcel(NamedTuple):
    """A mail to be sent, and the file that follows it if a correction is asked for."""

    call: str
    file_name: str
    content: bytes
    text: str = ""
    corrected: bytes | None = None


def championship(rules: Rules) -> list[Parcel]:
    """Makes the mail of every entrant. It is the same each time."""
    rng = random.Random(_SEED)
    stations = _work_the_contest(rules, rng)
    surnames = _SURNAMES.split()
    rng.shuffle(surnames)

    def person(*ranks: str) -> str:
        return f"{surnames.pop()} {rng.choice(_NAMES)} {rng.choice(_PATRONYMICS)}, {rng.choice(ranks)}"

    parcels = []
    for number, station in enumerate(stations):
        if number < _ENTRANTS - _TEAMS:
            category, names = "SINGLE-OP", person("МС", "МС", "КМС", "1 разряд")
        else:
            category, names = "MULTI-OP", ", ".join(person("КМС", "1 разряд") for _ in range(2))
        text = station.cabrillo(f"CATEGORY-OPERATOR: {category}", f"NAME: {names}").replace("\n", "\r\n")
        encoding = _ENCODINGS[number % len(_ENCODINGS)]
        parcels.append(Parcel(station.call, f"{station.call}.cbr", text.encode(encoding)))
    _add_slips(parcels, stations, person("МС"))
    return parcels


def _work_the_contest(rules: Rules, rng: random.Random) -> list[Station]:
    """Gives the stations that send a log, with their lines."""
    local = Timetable(rules).local_offset
    everyone = [
        Station(
            call,
            {"district": rng.choice(_DISTRICTS)},
            activity=rng.uniform(0.5, 1.6),
            clock=rng.choice((0, local)),
        )
        for call in random_calls(rng, ("EU", "EV", "EW"), _ENTRANTS + _ABSENT)
    ]
    stations, absent = everyone[:_ENTRANTS], everyone[_ENTRANTS:]
    stations[_HAS_A_FAST_CLOCK].clock += 4  # minutes: a systematic time error
    Simulation(rules, stations, absent, _FAULTS, _SEED).run(_QSO_LINES)
    return stations


def _add_slips(parcels: list[Parcel], stations: list[Station], spare_name: str) -> None:
    comment = "Спасибо за соревнования! В третьем туре были сильные помехи. 73!"
    parcels[_WRITES_A_COMMENT] = parcels[_WRITES_A_COMMENT]._replace(text=comment)
    for number in (_CORRECTS_FAULTY_LINES, _NEVER_CORRECTS):
        parcels[number] = _with_faulty_lines(parcels[number], stations[number])
    parcels[_NEVER_CORRECTS] = parcels[_NEVER_CORRECTS]._replace(corrected=None)
    parcels[_SENDS_RTF] = _as_rtf(parcels[_SENDS_RTF])
    parcels[_SENDS_A_TABLE] = _as_txt(parcels[_SENDS_A_TABLE], stations[_SENDS_A_TABLE], spare_name)
    clean = parcels[_OMITS_SERIALS]
    parcels[_OMITS_SERIALS] = _retyped(clean, no_received_serials)._replace(corrected=clean.content)
    for number, habit in enumerate(READABLE, _FIRST_UNTIDY):
        parcels[number] = _retyped(parcels[number], habit)


def _as_rtf(parcel: Parcel) -> Parcel:
    return parcel._replace(file_name=f"{parcel.call}.rtf", content=b"{\\rtf1 QSO}", corrected=parcel.content)


def _retyped(parcel: Parcel, habit: Callable[[str], str]) -> Parcel:
    text = habit(decode(parcel.content).replace("\r", ""))
    return parcel._replace(content=text.encode("koi8-r"))


def _with_faulty_lines(parcel: Parcel, station: Station) -> Parcel:
    short, misdated = station.lines[3].encode(), station.lines[11].encode()
    faulty = parcel.content.replace(short, short[:-3]).replace(misdated, misdated.replace(b"-10-", b"-19-"))
    return parcel._replace(content=faulty, corrected=parcel.content)


def _as_txt(parcel: Parcel, station: Station, name: str) -> Parcel:
    lines = []
    for line in station.lines:
        _tag, _khz, _mode, _date, time, _own, serial, district, worked, *received = line.split()
        lines.append(" ".join([time, worked, serial, district, *received]))
    text = "\r\n".join([f"CALL: {station.call}", "CATEGORY: SINGLE-OP", f"NAME: {name}", *lines])
    return parcel._replace(file_name=f"{station.call}.txt", content=text.encode("cp1251"))
