"""Modes, oscillator stepping, spectra and modal combination."""
