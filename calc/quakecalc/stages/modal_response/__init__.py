"""What the stages that combine modes have in common: the choice of modes, and the working of a combination.

In go the modes and their responses; out come the design values and their steps. This package is no stage.
"""
