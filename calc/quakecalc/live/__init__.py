"""`quakecalc serve`: a page on this computer that follows a project file as it is saved.

In: the path of a project file. Out: a web server on 127.0.0.1 that gives the model, the results and the report.
Nothing is calculated here. `session.py` runs the same stages as a build does, and `server.py` answers the browser.
`scene/` turns the model into triangles, and `static/` is the page itself.
"""
