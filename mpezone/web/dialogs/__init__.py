"""The dialogs that open a site or add something to it."""
