"""The readers of CSV files and workbooks."""
