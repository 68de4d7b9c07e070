"""An OpenSeesPy model of a concrete wall building, made straight from its ETABS text.

It shares no code and no mesh with quakecalc. In: a .e2k or .$et file in kN and m. Out: its mass and its periods.
"""
