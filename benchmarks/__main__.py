"""Each command prints a Markdown table, as it stands in the docs."""

import platform
from collections.abc import Callable, Iterable, Sequence

import click

from benchmarks import (
    ac,
    coverage,
    dispatch,
    expansion,
    long_runs,
    precision,
    reading,
    references,
    scale,
    speed,
    startup,
)

Table = Callable[[], Iterable[Sequence[str]]]

TABLES: dict[str, Table] = {
    "speed": speed.table,
    "networks": scale.networks_table,
    "years": scale.years_table,
    "cells": scale.cells_table,
    "cores": long_runs.cores_table,
    "checkpoints": long_runs.checkpoints_table,
    "ac": ac.table,
    "ac-rankings": ac.published_table,
    "dispatch": dispatch.table,
    "precision": precision.table,
    "methods": precision.table_by_method,
    "reading": reading.table,
    "expansion": expansion.table,
    "expansion-search": expansion.search_table,
    "startup": startup.table,
    "references": references.table,
    "coverage": coverage.table,
}


@click.command()
@click.argument("names", nargs=-1, required=True, type=click.Choice(list(TABLES)))
def main(names: tuple[str, ...]) -> None:
    click.echo(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    for name in names:
        click.echo()
        for number, row in enumerate(TABLES[name]()):
            click.echo(f"| {' | '.join(row)} |")
            if number == 0:
                click.echo("| --- " * len(row) + "|")


if __name__ == "__main__":
    main()
