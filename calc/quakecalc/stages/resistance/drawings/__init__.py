"""Plans and elevations of the members, coloured by utilisation or labelled with the areas that they require.

In come each member's summary and the building's geometry, in m. Out come figures, laid out in cm.
Sizes on paper and limits on the number of drawings are choices of layout. They come from no standard.
"""

from quakecalc.stages.resistance.drawings.required_areas import write_area_drawings
from quakecalc.stages.resistance.drawings.utilisations import band_of, style_of, write_utilisation_drawings

__all__ = ["band_of", "style_of", "write_area_drawings", "write_utilisation_drawings"]
