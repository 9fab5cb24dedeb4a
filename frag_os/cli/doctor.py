"""This command checks the installation."""

import typer

from frag_os.cli import options
from frag_os.cli.output import print_json, print_line, print_table
from frag_os.core.version import __version__


def doctor(json: options.JsonFlag = False) -> None:
    """Check the installation, and explain what is broken."""
    from frag_os.installation import check_installation

    diagnosis = check_installation()
    if json:
        print_json({"ok": diagnosis.ok, "version": __version__, "checks": diagnosis.checks, "notes": diagnosis.notes})
    else:
        rows = [[check["name"], "ok" if check["ok"] else "BROKEN", check["detail"]] for check in diagnosis.checks]
        print_table(["Check", "", "Detail"], rows)
        for note in diagnosis.notes:
            print_line(note)
    raise typer.Exit(0 if diagnosis.ok else 1)
