"""Which of the holder's versions count."""

from collections.abc import Sequence
from datetime import datetime

from robot.office.entries.quality import Strength
from robot.office.entries.version import Version


def _precedence(version: Version) -> tuple[Strength, datetime, int]:
    return version.strength, version.arrived, version.number


def best_of(versions: Sequence[Version], choices: Sequence[int]) -> Version | None:
    """The one that a judge chose last. With no choice, the latest of the strongest."""
    by_number = {version.number: version for version in versions}
    for number in reversed(choices):
        if number in by_number:
            return by_number[number]
    return max(versions, key=_precedence, default=None)


def files_that_count(versions: Sequence[Version], choices: Sequence[int]) -> list[Version]:
    """The best version, or if that holds one band, the best file of each. Ranked files join only ranked."""
    best = best_of(versions, choices)
    if not best:
        return []
    if not best.assessment.band:
        return [best]
    files = []
    for band in dict.fromkeys(version.assessment.band for version in versions if version.assessment.band):
        file = best_of([version for version in versions if version.assessment.band == band], choices)
        if file and (file.strength is Strength.RANKED or best.strength is not Strength.RANKED):
            files.append(file)
    return files


def lacking_bands(versions: Sequence[Version], choices: Sequence[int]) -> list[Version]:
    """Files of one band that would replace a whole log, and so lose its other bands.

    They wait until every band has its file, or a judge rules for one of them.
    """
    whole = best_of([version for version in versions if not version.assessment.band], choices)
    if not whole or whole.strength < Strength.CHECK_LOG or whole.number in choices:
        return []
    better = [
        version
        for version in versions
        if version.assessment.band and _precedence(version) > _precedence(whole)
    ]
    covered = {version.assessment.band for version in better}
    if covered.issuperset(whole.assessment.bands) or any(version.ruled.released for version in better):
        return []
    return better
