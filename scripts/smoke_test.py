"""Use every dependency once, through mpezone. Run it in a scratch folder that holds a copy of sites/."""

import contextlib
import io
import sys
from pathlib import Path

from distributed import LocalCluster
from streamlit.testing.v1 import AppTest

from mpezone.cli.main import main
from mpezone.writers.formats import FORMATS

ROWS = "Site,Latitude,Longitude,Height (m),Frequency (MHz),EIRP (W)\nSão João,45,7,5,900,100\n"
SITE = "origin: {lat: 45, lon: 7}\ninventory: table.csv\n"


def run(*words: str, status: int = 0) -> None:
    """Run a command, and stop unless it exits as it should."""
    print("mpezone", *words)
    with contextlib.redirect_stdout(io.StringIO()):
        found = main(["--traceback", *words])
    if found != status:
        sys.exit(f"It exited with {found}, not {status}.")


def use_everything() -> None:
    """Write every format, read some of them back, and open the app."""
    run("zones", "sites/rooftop.yaml", *(word for ending in FORMATS for word in ("-o", f"roof{ending}")))
    run("report", "sites/rooftop.yaml", "-o", "report.pdf")
    run("report", "sites/dipole.yaml", "-o", "report.docx")
    run("check", "sites/hillside.yaml", status=1)
    run("work", "sites/mast.yaml", "--climb", "V1")
    run("template", "-o", "empty.xlsx")
    run("import", "empty.xlsx", "-o", "imported", status=2)

    Path("table.csv").write_text(ROWS, "cp1252")
    Path("entity.kml").write_text('<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "utf-8")
    Path("entity.yaml").write_text(f"{SITE}outlines: entity.kml", "utf-8")
    run("check", "entity.yaml", status=2)
    with LocalCluster(n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None) as own:
        run("batch", "table.csv", "-o", "screened", "--scheduler", own.scheduler_address)

    if faults := AppTest.from_string("from mpezone.web.main import main; main()", default_timeout=300).run().exception:
        sys.exit(f"The app crashed: {faults[0].message}")


if __name__ == "__main__":
    use_everything()
