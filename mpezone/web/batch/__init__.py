"""Running a batch for a visitor, in a process of its own."""
