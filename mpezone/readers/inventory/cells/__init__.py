"""Reading the cells of one row as the values of an antenna and its transmitter."""
