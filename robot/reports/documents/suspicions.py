"""Words what the judges should look into. No public file has it, since a sign proves nothing."""

from robot.judging.model import Findings, Suspicion, SuspicionKind
from robot.logs.model import DAY
from robot.reports.documents.blocks import Grid
from robot.reports.documents.tables import columns
from robot.reports.i18n.voice import Text

_NEARLY_A_DAY = DAY - 60  # minutes


def suspicion_text(suspicion: Suspicion) -> Text:
    if suspicion.kind is SuspicionKind.CLOCK and abs(suspicion.count) >= _NEARLY_A_DAY:
        return Text("suspicion.date", count=round(suspicion.count / DAY))
    return Text(
        f"suspicion.{suspicion.kind}", count=suspicion.count, total=suspicion.total, whom=suspicion.whom
    )


def signs_grids(findings: Findings) -> list[tuple[Text, Grid]]:
    """One table with its title, or none."""
    rows = [(suspicion.call, suspicion_text(suspicion)) for suspicion in findings.signs]
    return [(Text("console.look_into"), Grid(columns("call", "what"), rows, "ll"))] if rows else []
