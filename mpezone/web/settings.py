"""How Streamlit is set up. ``.streamlit/config.toml`` has the same options, for ``streamlit run app.py``.

This module, ``event_order.py`` and ``map/widget.py`` are the only ones that reach into Streamlit's internals.
"""

from functools import cache

from streamlit import net_util

from mpezone.web.event_order import keep_event_order

SETTINGS = {
    "browser.gatherUsageStats": False,
    "client.showErrorLinks": False,
    "client.toolbarMode": "minimal",
    "runner.fastReruns": False,  # one run at a time, so that events are taken in the order in which they came
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,  # a full collection after every run would delay the next edit
    "server.address": "127.0.0.1",
    "server.disconnectedSessionTTL": 3600,  # computed zones outlive a laptop's nap
    "server.fileWatcherType": "none",
    "server.maxUploadSize": 100,
    "server.showEmailPrompt": False,
    "theme.base": "light",
    "theme.baseFontSize": 15,
    "theme.primaryColor": "#17556e",
    "theme.secondaryBackgroundColor": "#f1f4f6",
    "theme.textColor": "#1c262c",
}


@cache
def adapt_streamlit() -> None:
    """Make the changes that the app relies on, however Streamlit was started."""
    _forbid_address_lookups()
    keep_event_order()


def _forbid_address_lookups() -> None:
    """Streamlit asks the internet for this machine's address when a page of another origin calls. It need not."""
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)
