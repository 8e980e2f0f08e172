"""The containers of tables, each read as rows of text."""
