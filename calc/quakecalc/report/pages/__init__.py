"""The report as HTML. In go the numbered contents and the language; out come the HTML and steps.json.

`rendering.py` runs the templates, and `page.py` is what they can ask for. The other modules turn steps, tables and
numbers into typeset strings, so that the templates only arrange them.
"""
