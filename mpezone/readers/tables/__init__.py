"""Spreadsheets and CSV files to rows of cells."""
