"""Whether a site complies, how far over it is, and who shares the duty."""
