"""Working near antennas: power-downs, length of stay and keep-out distances."""
