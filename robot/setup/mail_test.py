"""Tries the mailbox and the SMTP server of a draft, as `doctor` does. Nothing is sent."""

from contextlib import closing
from datetime import datetime

from robot.office import Office
from robot.service.doctor import Finding, examine
from robot.setup.draft import Draft
from robot.setup.saving import Data, has_data, staged_config

_SUBJECTS = ("doctor.mailbox", "doctor.smtp")


def try_mail(draft: Draft, now: datetime, language: str) -> list[Finding]:
    """A robot that has run keeps renewed tokens, and a provider's block, in its data folder."""
    office = Office(staged_config(draft, Data.OWN if has_data(draft) else Data.SCRATCH))
    with closing(office.database):
        findings = examine(office, now, language, send_test=False)
        return [finding for finding in findings if finding.subject.key in _SUBJECTS]
