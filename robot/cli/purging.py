"""`logrobot purge`."""

from pathlib import Path

from robot.cli.judges import user_at_keyboard
from robot.cli.terminal import asked_yes, show
from robot.office import Office, PurgePlan, plan_purge, purge_contest
from robot.reports.documents.blocks import Banner, Block, Items, Para
from robot.reports.i18n.voice import Text, Voice
from robot.service.timing import utc_now


def purge(name: str | None, contest: str | None, yes: bool, config: Path, language: str) -> None:
    office, say = Office(config), Voice(language)
    plan = plan_purge(office, name or contest)
    show(_explained(plan), say)
    if not yes and not asked_yes(say.phrase("purge.question")):
        print(say.phrase("purge.not_done"))
        return
    purge_contest(office, plan, user_at_keyboard(), utc_now())
    print(say.phrase("purge.done"))


def _explained(plan: PurgePlan) -> list[Block]:
    erased = [
        Text("purge.mails", count=plan.mails),
        Text("purge.letters", count=plan.letters),
        Text("purge.addresses", count=plan.addresses),
        Text("purge.logs", count=plan.logs),
    ]
    blocks: list[Block] = [
        Banner(Text("purge.title", id=plan.contest)),
        Items(erased),
        Para(Text("purge.kept")),
    ]
    if plan.unsent_letters:
        blocks.append(Para(Text("purge.unsent", count=plan.unsent_letters), "wait"))
    if plan.parked_mails:
        blocks.append(Para(Text("purge.parked", count=plan.parked_mails), "wait"))
    blocks += [Para(Text("purge.elsewhere")), Items([str(path) for path in plan.copies])]
    if utc_now() < plan.keep_until:
        blocks.append(Para(Text("purge.too_early", until=plan.keep_until.date()), "bad"))
    return blocks
