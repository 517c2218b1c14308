"""The `logrobot` command."""

import io
import os
import sys
from importlib import import_module

from robot.cli.arguments import make_parser
from robot.cli.exit_status import ExitStatus
from robot.cli.parsing import parse
from robot.errors import ServiceError, UsageError
from robot.reports.i18n.voice import Voice


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows pipe may have no Cyrillic
    sys.exit(run_command(sys.argv[1:]))


def run_command(words: list[str]) -> int:
    """Only the module of the command that is asked for is imported, so that each starts quickly."""
    arguments, language = parse(words, make_parser)
    module, function = arguments.pop("command").split(".")
    command = getattr(import_module(f"robot.cli.{module}"), function)
    try:
        return command(**arguments) or ExitStatus.OK
    except BrokenPipeError:
        # A pager was closed. Python would complain again when it flushes the output at the exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return ExitStatus.OK
    except KeyboardInterrupt:
        return ExitStatus.INTERRUPTED
    except UsageError as failure:
        _complain(failure, language)
        return ExitStatus.WRONG_USAGE
    except (ServiceError, OSError) as failure:
        _complain(failure, language)
        return ExitStatus.SERVICE_FAILED


def _complain(failure: Exception, language: str) -> None:
    why: object = failure
    if isinstance(failure, OSError) and failure.filename:
        why = f"{failure.filename}: {failure.strerror}"
    print(f"logrobot: {Voice(language)(why)}", file=sys.stderr)
