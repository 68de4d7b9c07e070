"""The PDF/A-3b file. In go the report's HTML, its figures as SVG and its attachments; out come the file's bytes.

WeasyPrint breaks the pages, by the rules in templates/report.css. `writing.py` is the entry point. To save time,
`parts.py` cuts the HTML where a new page starts anyway, and `binding.py` puts the typeset parts together again.
"""
