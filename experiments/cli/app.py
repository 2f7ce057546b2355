"""The `app` command, which starts Streamlit on the web page."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

_DEFAULT_PORT, _HIGHEST_PORT = 8501, 65535
"""Streamlit's usual port, and the highest that TCP has."""


def app(
    port: Annotated[
        int, typer.Option(metavar="N", min=1, max=_HIGHEST_PORT, help="The port.")
    ] = _DEFAULT_PORT,
) -> None:
    """Serve the web page, to this computer only."""
    from experiments.cli.session import session

    with session() as current:
        if not find_spec("streamlit"):
            current.fail('Error: the web page needs the extra "app": pip install "evomaint[app]"')
    from streamlit.web import cli

    from experiments.app.drafts import MOST_UPLOAD_MEGABYTES

    # As flags, these win over any Streamlit settings of the user's.
    settings = {
        "server.address": "127.0.0.1",
        "server.port": port,
        "server.headless": "true",
        "server.maxUploadSize": MOST_UPLOAD_MEGABYTES,
        "server.enableCORS": "true",
        "server.enableXsrfProtection": "true",
        "server.enableStaticServing": "false",
        "server.fileWatcherType": "none",
        "browser.gatherUsageStats": "false",
        "client.toolbarMode": "minimal",
        "client.showErrorDetails": "none",
        "runner.magicEnabled": "false",
        # A full collection after each step of a progress bar would starve the task behind it.
        "runner.postScriptGC": "false",
        "theme.base": "light",
        "theme.primaryColor": "#0072b2",
    }
    page = Path(__file__).parents[1] / "app" / "page.py"
    cli.main(["run", str(page), *(f"--{key}={value}" for key, value in settings.items())])
