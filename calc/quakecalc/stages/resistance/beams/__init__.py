"""Beams: bending, shear with capacity design, and detailing.

In come the beams' parts between their supports, with their bars or none. Out come the demands, the resistances and the
required areas of three zones of each, in kN, kNm and m², as a ledger from which any beam can be worked in full.
"""
