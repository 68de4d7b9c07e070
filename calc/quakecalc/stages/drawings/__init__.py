"""Works out what the report's figures show, as plain geometry.

In: the analysis model, in m, and for force diagrams a response, in kN and kNm.
Out: `Figure` and `Panel` records of lines, areas, arrows and labels. `report/figures` renders them.
Nothing here changes a result.

- Drawings of the model: `model_views`, `solid_view`, `elevations`, `plans` and `mesh_views`.
- Force diagrams: `frame_diagrams` and `wall_diagrams`.
- Graphs: `plots`.
- What the drawings share: `parts` (the building's geometry), `paper` (scale and labels) and `projections`.

Sizes on paper and limits on the number of labels are choices of layout. They come from no standard.
"""
