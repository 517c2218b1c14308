"""How `reload` talks to the running robot: by files in the data folder, which needs no port and no signal."""

import secrets
import time
from enum import StrEnum
from pathlib import Path

import msgspec

from robot.errors import Message, message
from robot.service.in_force import FOLDER, is_running, write_whole

POLL_SECONDS = 0.2
_PATIENCE_SECONDS = 600  # the robot first finishes the mail and the letter in hand, and reviews the logs


class ReloadAnswer(StrEnum):
    TAKEN_UP = "taken_up"
    NOT_RUNNING = "not_running"
    REFUSED = "refused"


class Reply(msgspec.Struct):
    answer: ReloadAnswer
    cause: Message | None = None  # of a refusal


def ask(data_dir: Path) -> Reply:
    """Leaves a request, and waits for the reply. A request that nobody waits for is taken back."""
    request = data_dir / FOLDER / f"request-{secrets.token_hex(6)}"
    reply = _reply_to(request)
    give_up_at = time.monotonic() + _PATIENCE_SECONDS
    request.touch()
    try:
        while not reply.exists():
            if not is_running(data_dir):
                return Reply(ReloadAnswer.NOT_RUNNING)
            if time.monotonic() > give_up_at:
                silent = message(
                    "The robot has not answered. Later, see what is in force with logrobot status."
                )
                return Reply(ReloadAnswer.REFUSED, silent)
            time.sleep(POLL_SECONDS)
        return msgspec.json.decode(reply.read_bytes(), type=Reply)
    finally:
        request.unlink(missing_ok=True)
        reply.unlink(missing_ok=True)


def take_requests(data_dir: Path) -> list[Path]:
    """Removes the requests that wait, so that each is acted on once."""
    requests = list((data_dir / FOLDER).glob("request-*"))
    for request in requests:
        request.unlink(missing_ok=True)
    return requests


def answer(requests: list[Path], reply: Reply) -> None:
    for request in requests:
        write_whole(_reply_to(request), msgspec.json.encode(reply))


def _reply_to(request: Path) -> Path:
    return request.with_name(request.name.replace("request", "reply"))
