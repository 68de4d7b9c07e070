"""Accelerograms: formats, measures, scaling and artificial records."""
