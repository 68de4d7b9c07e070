"""`quakecalc serve`: a page on this computer that follows a project file as it is saved."""
