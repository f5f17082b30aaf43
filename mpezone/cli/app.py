"""``mpezone app``: the browser app, on this machine only."""

import argparse
import os
import socket
import sys
import threading
import time
import webbrowser
from pathlib import Path

from mpezone.errors import InputError

_HOST = "127.0.0.1"
_USUAL_PORTS = range(8501, 8521)


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    what = "a site file, a site saved by the app (.zip), or a batch's output folder (default: an example)"
    parser.add_argument("site", nargs="?", type=Path, metavar="SITE", help=what)
    parser.add_argument(
        "--port", type=int, metavar="N", help="the port to listen on (default: the first free from 8501)"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser window")


def run(args: argparse.Namespace) -> int:
    """Serve the app until interrupted."""
    if args.site is not None:
        _check(args.site)
    port = _choose_port(args.port)

    from streamlit.web import bootstrap

    from mpezone.web import launch
    from mpezone.web.settings import SETTINGS, adapt_streamlit

    options = {**SETTINGS, "server.port": port, "server.headless": True, "logger.hideWelcomeMessage": True}
    bootstrap.load_config_options(options)
    adapt_streamlit()
    threading.Thread(target=_announce, args=(port, not args.no_browser and _has_screen()), daemon=True).start()
    script = Path(launch.__file__).with_name("mpezone_app.py")
    bootstrap.run(str(script), False, [] if args.site is None else [str(args.site.absolute())], options)
    return 0


def _check(path: Path) -> None:
    """Refuse bad input here, where the exit status can say so."""
    if path.is_dir():
        from mpezone.batch.saved import load_batch

        load_batch(path)
    elif path.suffix.lower() == ".zip":
        from mpezone.web.editing.uploads import draft_from_path

        draft_from_path(path)
    else:
        from mpezone.readers.site_file.load import load_site

        load_site(path)


def _choose_port(wanted: int | None) -> int:
    """Return the port asked for if it is free, or else the first free one of the usual ports."""
    if wanted is not None and not 1 <= wanted <= 65535:
        raise InputError(f"--port {wanted} is not a port: give a number from 1 to 65535")
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        with socket.socket() as probe:
            if os.name == "posix":  # as the server does, so that a port just given up counts as free
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((_HOST, port))
            except OSError as error:
                reason = error.strerror
            else:
                return port
    raise InputError(f"cannot listen on port {port} ({reason}): choose another with --port")


def _has_screen() -> bool:
    return sys.platform != "linux" or any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY"))


def _announce(port: int, open_browser: bool) -> None:
    """Wait until the server listens, then print its address and open it."""
    while True:
        with socket.socket() as probe:
            if probe.connect_ex((_HOST, port)) == 0:
                break
        time.sleep(0.1)
    url = f"http://{_HOST}:{port}"
    print(f"mpezone is at {url} (Ctrl+C stops it)", flush=True)
    if open_browser:
        webbrowser.open(url)
