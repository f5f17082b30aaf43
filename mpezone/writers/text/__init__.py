"""Results in words, as terminal tables and as JSON data."""
