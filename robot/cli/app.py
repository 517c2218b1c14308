"""The list of commands."""

from typing import Annotated

from typer import Exit, Option, Typer

from robot.cli import files, judges, operation, setup

app = Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,  # a traceback with local values could show a password
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    *(setup.demo, setup.init, setup.doctor, operation.run, operation.status, files.check, files.score),
    *(judges.judge, judges.logs, judges.decisions, judges.results, operation.backup, operation.restore),
):
    app.command()(command)
app.add_typer(files.rules_app, name="rules")
app.add_typer(operation.mail_app, name="mail")


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"logrobot {version('logrobot')}")
        raise Exit


@app.callback()
def _main(
    version: Annotated[bool, Option("--version", callback=_version, help="Print the version.")] = False,
) -> None:
    """Takes contest logs by e-mail, answers each, cross-checks and scores them.

    Exit status: 0 done, 1 a log needs correction, 2 wrong usage, config or rules, 3 a server or disk failed.
    """
