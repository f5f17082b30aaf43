"""The field of one antenna, as a table of gain over distance and direction."""
