"""The command line. Heavy libraries are imported inside the commands, so that --help is instant."""

import sys
from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(
    help="See how wind turbines affect aviation radars, beacons and radio links. With no command, opens the dashboard.",
    add_completion=False,
    pretty_exceptions_enable=False,
)

_STUDY_HELP = "A study file, or the name of a bundled example such as kingsville."
StudyArgument = Annotated[str, typer.Argument(metavar="STUDY", help=_STUDY_HELP, show_default=False)]
JsonOption = Annotated[bool, typer.Option("--json", help="Print everything as JSON.")]
DataDirOption = Annotated[Path | None, typer.Option(help="Where studies are kept; by default the user's data folder.")]


@app.callback(invoke_without_command=True)
def _default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        serve()


@app.command()
def serve(
    study: Annotated[str | None, typer.Argument(metavar="[STUDY]", help=_STUDY_HELP, show_default=False)] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8050,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    offline: Annotated[bool, typer.Option("--offline", help="Contact no other host, from server or page.")] = False,
    data_dir: DataDirOption = None,
    tiles: Annotated[str | None, typer.Option(help="Base map address with {z}, {x}, {y}; else OpenStreetMap.")] = None,
    tiles_credit: Annotated[str | None, typer.Option(help="The attribution that those tiles require.")] = None,
) -> None:
    """Serve the dashboard."""
    from . import server
    from .paths import default_data_dir
    from .workspace import OPENSTREETMAP, Config

    config = Config((data_dir or default_data_dir()).resolve(), offline, tiles or OPENSTREETMAP, tiles_credit)
    server.serve(config, study, host, port, open_browser=not no_browser)


@app.command()
def assess(study: StudyArgument, as_json: JsonOption = False) -> None:
    """Print the verdicts as a table, or every result as JSON."""
    from rotorsight.assess.assessment import Assessment
    from rotorsight.assess.output import assessment_data
    from rotorsight.study.file import read_study

    from . import terminal

    assessment = Assessment(read_study(study))
    if as_json:
        terminal.print_json(assessment_data(assessment))
    else:
        terminal.print_verdicts(assessment)
    terminal.warn(assessment.warnings)


def main() -> None:
    try:
        app(prog_name="rotorsight")
    except ValueError as error:
        from rotorsight.errors import InputError

        if not isinstance(error, InputError):
            raise
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
