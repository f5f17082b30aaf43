"""The fields, tables, buttons and pieces of HTML that every page is built from."""
