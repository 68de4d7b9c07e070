"""Figures, HTML, PDF, tables, workbook and manifest. Nothing here calculates."""
