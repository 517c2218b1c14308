"""The Cup with 60 entrants, played by mail alone."""

import random
from datetime import UTC, datetime

from robot.demo.simulation import Faults, Simulation, Station, random_calls
from robot.rulebook import load_rules
from tests.support.mails import CW_ADDRESS, JUDGE, log_mail, mail, reply_to
from tests.support.world import DAY, HOUR, MINUTE

RULES = "by-cup-2018"
CUP = {"id": "cup", "rules": RULES, "address": CW_ADDRESS, "judges": [JUDGE]}
CUP_END = datetime(2018, 10, 7, 7, 30, tzinfo=UTC)
QUESTIONS = ("Можно ли перевести меня в зачёт CW?", "В третьем туре на 20 минут отключали свет.")
_COURTESIES = ("73!", "Отчёт во вложении", "Спасибо за тест!\n\nОтправлено с iPhone", "")


def cup_logs(count=60):
    rng = random.Random(2018)
    stations = [
        Station(call, {"district": rng.choice(("FR", "CT", "OK", "LE", "MO"))}, rng.uniform(0.5, 1.6), 0)
        for call in random_calls(rng, ("EU", "EV", "EW"), count + 2)
    ]
    stations[9].clock += 7
    stations, absent = stations[:count], stations[count:]
    Simulation(load_rules(RULES), stations, absent, Faults(0.015, 0.01, 0.01, 0.03), 2018).run(30 * count)
    headers = ("CATEGORY-OPERATOR: SINGLE-OP", "NAME: Иванов Иван Иванович, КМС")
    return {station.call: station.cabrillo(*headers).encode() for station in stations}


def play_cup(desk):
    """The letters of each step."""
    desk.contests, desk.now = [CUP], CUP_END + 5 * MINUTE
    logs = cup_logs()
    *in_time, late = logs
    letters = {"receipts": []}
    for number, call in enumerate(in_time):
        words = QUESTIONS[number] if number < len(QUESTIONS) else _COURTESIES[number % len(_COURTESIES)]
        letters["receipts"] += desk.mail(log_mail(call, logs[call], text=words))
    letters["first digest"] = desk.digests(CUP_END + 2 * HOUR)
    letters["scored digest"] = desk.digests(CUP_END + 6 * DAY)

    def command(name, subject, text=""):
        question = desk.answer(mail(f"СУДЬЯ {subject}", sender=JUDGE, text=text))
        letters[f"{name}?"] = [question]
        letters[name] = desk.mail(reply_to(question, "Да")) + desk.work()

    inspected = in_time[:56]
    command("inspectors", "", f"Инспекторы {', '.join(inspected[:-1])} и {inspected[-1]}")
    letters["late"] = desk.mail(log_mail(late, logs[late]))
    letters["late digest"] = desk.digests(desk.now + DAY)
    command("preliminary", "опубликовать предварительные результаты")
    desk.work(desk.now + 4 * DAY)
    command("final", "опубликовать окончательные результаты")
    return letters
