"""The titles of the report and its parts, by which one part refers to another."""

REPORT = "Radio-frequency exposure report"

SUMMARY = "Summary"
SITE = "The site"
SURFACES = "Exposure on each surface"
BUILDINGS = "Exposure in buildings"
AIR_SPACE = "The air round the antennas"
POWER_REDUCTION = "With and without power reduction"
MITIGATION = "Barriers and signs"
REMEDIES = "Remedies"
RESPONSIBILITY = "Responsibility"
SURVEY = "Survey"
METHOD = "Method"
REVIEW = "Record and review"

NOTES = "Warnings and assumptions"
INVENTORY = "Antennas and transmitters"
STRUCTURES = "Surfaces, buildings and walls"
ALL_SURFACES = "Results for every surface"
SHARES = "Shares of each transmitter"
SETTING_OUT = "Setting-out and sign positions"


def appendix(title: str) -> str:
    """Return how a sentence refers to an appendix."""
    return f"the appendix “{title}”"
