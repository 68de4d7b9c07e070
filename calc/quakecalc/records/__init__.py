"""Accelerograms: reading them from files, measuring them, and making artificial ones.

In: the bytes of a file, with the unit, time step or component if the file does not state them; or a target spectrum.
Out: a `Record` of evenly spaced ground accelerations in m/s², and its `Measures`.

Start at `reading.py`. It tries each reader in `formats/`, and then checks the samples against the file's header.
"""
