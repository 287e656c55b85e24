"""Text files and workbooks as rows of cells, and the layout of a table that someone typed."""
