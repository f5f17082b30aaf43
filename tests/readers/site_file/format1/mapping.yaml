columns:
  power: {column: Output, unit: W}
