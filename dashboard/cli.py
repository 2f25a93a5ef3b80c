"""The command line. Heavy libraries are imported inside the commands, so that --help is instant."""

import os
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
TerrainUrlOption = Annotated[
    str | None, typer.Option(envvar="ROTORSIGHT_TERRAIN_URL", help="A mirror of the Copernicus DEM's AWS buckets.")
]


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
    terrain_url: TerrainUrlOption = None,
) -> None:
    """Serve the dashboard."""
    from rotorsight.terrain.copernicus import BUCKETS

    from . import server
    from .paths import default_data_dir
    from .workspace import OPENSTREETMAP, Config

    config = Config(
        (data_dir or default_data_dir()).resolve(),
        offline,
        tiles or OPENSTREETMAP,
        tiles_credit,
        terrain_url or BUCKETS,
    )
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


@app.command()
def terrain(
    study: StudyArgument,
    output: Annotated[Path, typer.Option("--output", "-o", help="The study file to write, with the terrain added.")],
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Download without asking.")] = False,
    data_dir: DataDirOption = None,
    terrain_url: TerrainUrlOption = None,
) -> None:
    """Get the Copernicus DEM for a study."""
    from rotorsight.study import edits
    from rotorsight.study.file import read_study, write_study
    from rotorsight.terrain import copernicus

    from . import terminal
    from .paths import default_data_dir
    from .storage.terrain import plan_download

    loaded = read_study(study)
    tiles = plan_download(loaded, (data_dir or default_data_dir()).resolve(), terrain_url or copernicus.BUCKETS)
    print(copernicus.describe(tiles), copernicus.SURFACE_MODEL, copernicus.CREDIT, sep="\n", file=sys.stderr)
    if not yes and any(tile.url for tile in tiles):
        typer.confirm("Download?", abort=True, err=True)
    with terminal.progress_bar("Downloading") as progress:
        copernicus.fetch(tiles, progress)
    write_study(edits.with_terrain_files(loaded, [str(tile.path) for tile in tiles]), output)
    print(output)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are thin; idle BLAS threads only spin
    try:
        app(prog_name="rotorsight")
    except ValueError as error:
        from rotorsight.errors import InputError

        if not isinstance(error, InputError):
            raise
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
