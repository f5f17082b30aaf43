"""The map on the site page: what it shows, and what a gesture on it does."""
