"""NAME and OPERATORS lines as people write them. What is not understood makes no operator and no rank."""

import pytest

from robot.logs import read_log
from tests.logs.samples import FIRST, NAME

BELARUSIAN, ENGLISH, SECOND = "Іваноў Іван Іванавіч", "Ivan Ivanov", "Петров Пётр Петрович"


def read(header):
    return read_log(f"CALLSIGN: EW1XX\n{header}\n{FIRST}".encode())


def people(header):
    return [(operator.name or operator.call, operator.rank) for operator in read(header).operators]


def each(name, tails):
    return [(name, tail, rank) for rank, some in tails.items() for tail in some.split("|")]


RANKS = {
    "ЗМС": "ЗМС|заслуженный мастер спорта|засл. МС|заслуженный МС",
    "МСМК": "МСМК|МС МК|мастер спорта международного класса|МС-МК|мастер спорта (международного класса)"
    "|мастер спорта международного кл.",
    "МС": "мастер спорта СССР|МС СССР с 1978 г.|м.с.",
    "КМС": "кандидат в мастера спорта|к/м/с|кмс.|KMC|кандидат МС|канд. МС|канд. в м.с.|к-т в МС",
    "1": "1-й разряд|1-ый разряд|первый спортивный разряд|1 взрослый|разряд первый|1разряд|I р-д"
    "|1 сп. разряд",
    "2": "2-ой разряд|II|1950, 2, EW1XX, 1",
    "3": "3-ий разряд",
    "б/р": "разряда не имею|без разряда|б.р.|1 юношеский|юношеский 1 разряд|1 р. (юн.)",
}
OTHER_WORDS = {
    "": "ветеран ВОВ|Ветеран Труда|инвалид 2 группы|инвалид II гр.|Инвалид 1 Группы|группа 2|75 лет"
    "|судья 1 категории|Ленина 2|Якуба Коласа 3|проспект Петра Машерова 1|дом 2|стаж 3 года|3 место в 2017"
    "|2 05 1961|1 кВт|выполняю норматив МС|мастер связи|канд. тех. наук|школа № 2|1950, , EW1XX, 1"
    "|1950, , , 1|2 III 1950|категория - 1|звания МС не имею|не МС|1950, заслуженный тренер"
    "|трен. Петров П.П., МС|ТРЕНЕР ПЕТРОВ ПЕТР ПЕТРОВИЧ, МС|тренеры Петров П.П.; Сидоров С.С., МС",
    "КМС": "пенсионер, КМС|КМС, Почётный Радист|судья 1 кат., КМС|КМС, г. Минск|1950, Марьина Горка, КМС"
    "|1950, Борисов, КМС|КМС, Борисов, EW1XX|КМС, Старые Дороги, 1950|КМС, Владимир, Россия|КМС, Ленина 2"
    "|КМС (EW1XX, ex UC2AA)|КМС, KO33SV|КМС, FT-840, Inverted V|КМС, Спасибо За Тест|КМС, прошу присвоить МС"
    f"|к.т.н., КМС|КМС, спортивный комиссар {SECOND}|КМС, контролёр Петров П.П., МС|КМС, судья Петров П.П."
    "|КМС, руководитель Петров П.П.|КМС, отчёт набрал внук Иванов Сергей|КМС, клуб им. Попова А.С."
    "|КМС, Иванов И.И.|КМС, Ivan Ivanov|ivan@example.org, КМС",
    "МС": "МС, Заслуженный тренер РБ|заслуженный тренер РБ, МС|тренер, МС|МС, тренер|2 мая 1961, МС"
    "|1.5.61, МС",
}
IN_BELARUSIAN = {
    "МСМК": "майстар спорту міжнароднага класа",
    "МС": "майстар спорту",
    "КМС": "кандыдат у майстры спорту|КМС, Мінская вобласць|КМС, трэнер Пятроў Пётр",
    "1": "1 разрад|першы разрад",
    "б/р": "без разраду",
}
IN_ENGLISH = {
    "МС": "Master of Sport|MS, Best Regards",
    "КМС": "candidate master of sport|CMS",
    "": "1st class|Minsk Belarus|age 73|Ph.D.",
}


@pytest.mark.parametrize("tag", ["NAME", "OPERATORS"])
@pytest.mark.parametrize(
    ("name", "tail", "rank"),
    [
        *each(NAME, RANKS),
        *each(NAME, OTHER_WORDS),
        *each(BELARUSIAN, IN_BELARUSIAN),
        *each(ENGLISH, IN_ENGLISH),
    ],
)
def test_one_operator_whatever_follows_his_name(tag, name, tail, rank):
    assert people(f"{tag}: {name}, {tail}") == [(name, rank)]


@pytest.mark.parametrize(
    "name",
    [
        "Иванов И.И.",
        "И.И. Иванов",
        "Иванов М.С.",
        "Иванов Б Р",
        "Иванов М. С.",
        "Иван Иванович Иванов",
        NAME.lower(),
        NAME.upper(),
        "Петров-Водкин Кузьма Сергеевич",
        "Алиев Мамед Гусейн оглы",
    ],
)
@pytest.mark.parametrize("gap", [", ", " ", " - "])
def test_forms_of_a_name(name, gap):
    assert people(f"NAME: {name}{gap}КМС") == [(name, "КМС")]


@pytest.mark.parametrize("tail", ["-КМС", "1950 КМС"])
def test_what_is_glued_to_a_name(tail):
    assert people(f"NAME: {NAME}{tail}") == [(NAME, "КМС")]


@pytest.mark.parametrize(
    "more",
    [
        *(f"NAME: {text}" for text in (NAME, ENGLISH, "Минская область", "пенсионер")),
        *(f"OPERATORS: {text}" for text in ("EW1XX", "EW1XX @EW1KZ", "EW1XX (ex UC2AA)", "один", "1", "нет")),
        "OPERATORS: Иванов И.И.\nOPERATORS: EW1XX",
        f"OPERATORS: {NAME}\nOPERATORS: 1950 г.р.\nOPERATORS: Ветеран труда",
        f"OPERATORS: {NAME}\nOPERATORS: {SECOND}, МС, тренер",
        f"OPERATORS: {NAME}\nOPERATORS: {SECOND} - контролер",
        "OPERATORS: Иванов\nOPERATORS: Иван\nOPERATORS: Иванович",
    ],
)
def test_a_further_line_that_names_nobody_new(more):
    assert people(f"NAME: {NAME}, КМС\n{more}") == [(NAME, "КМС")]


@pytest.mark.parametrize(
    ("header", "team"),
    [
        (f"NAME: {NAME}, КМС; {SECOND}, 1 разряд", [(NAME, "КМС"), (SECOND, "1")]),
        (f"NAME: {NAME}, МС, г. Минск; {SECOND}, 3 разряд, г. Брест", [(NAME, "МС"), (SECOND, "3")]),
        (f"NAME: {NAME}, МС, тренер Сидоров С.С.; {SECOND}, 1 разряд", [(NAME, "МС"), (SECOND, "1")]),
        (f"NAME: {NAME}, 1950, КМС\nNAME: {NAME}, 1980, КМС", [(NAME, "КМС"), (NAME, "КМС")]),
        (f"NAME: {NAME} 1 {SECOND} 2", [(NAME, "1"), (SECOND, "2")]),
        (f"NAME: 1) {NAME} 2) {SECOND}", [(NAME, ""), (SECOND, "")]),
        (f"NAME: 1. {NAME} 2. {SECOND}", [(NAME, ""), (SECOND, "")]),
        (f"NAME: {NAME}\nNAME: {SECOND}", [(NAME, ""), (SECOND, "")]),
        (f"NAME: {NAME}, Иванов Игорь Иванович", [(NAME, ""), ("Иванов Игорь Иванович", "")]),
        ("NAME: Иванов И.И. и Петров П.П.", [("Иванов И.И.", ""), ("Петров П.П.", "")]),
        ("NAME: Иванов МС, Петров КМС", [("Иванов", "МС"), ("Петров", "КМС")]),
        ("OPERATORS: EW1XX EW1YY", [("EW1XX", ""), ("EW1YY", "")]),
        ("OPERATORS: EW1XX\nOPERATORS: EW1YY", [("EW1XX", ""), ("EW1YY", "")]),
        ("CATEGORY: MULTI-OP\nNAME: John Smith\nNAME: Bob Brown", [("John Smith", ""), ("Bob Brown", "")]),
    ],
)
def test_teams(header, team):
    assert people(header) == team


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("NAME: Иванов М.С.", "rank_or_initials"),
        (f"NAME: {NAME}, МС по радиоспорту, КМС по шахматам", "two_ranks"),
        (f"NAME: {NAME}, Марьина Горка", "name_words"),
        ("NAME: John Smith\nNAME: Bob Brown", "name_words"),
    ],
)
def test_a_doubt_is_told(header, code):
    assert [problem.code for problem in read(header).problems] == [code]


@pytest.mark.parametrize(
    ("written", "name"),
    [("Иванов, Иван Иванович", NAME), ("Иванова (Петрова) Мария Ивановна", "Иванова Мария Ивановна")],
)
def test_a_name_in_two_pieces_is_one_person(written, name):
    assert people(f"NAME: {written}, 1950, КМС") == [(name, "КМС")]


@pytest.mark.parametrize("title", ["кондидат в мастер спорта", "почётный МС", "МС будущий"])
def test_unknown_words_beside_a_rank_are_reported(title):
    assert [problem.code for problem in read(f"NAME: {NAME}, {title}").problems] == ["words_by_rank"]


@pytest.mark.parametrize("field", ["<OPERATOR:5>EW1Y{}", "<MY_NAME:21>Петров {}. П."])
def test_an_adif_team_is_seen_in_its_records(field):
    record = "<STATION_CALLSIGN:5>EW1XX <CALL:5>EW2AA <QSO_DATE:8>20131006 <TIME_ON:4>0400 {} <EOR>\n"
    for letters, count in (("AB", 2), ("AA", 1)):
        text = "".join(record.format(field.format(letter)) for letter in letters)
        assert max(len(read_log(text.encode()).operators), 1) == count
