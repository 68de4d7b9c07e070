"""Mutation testing of the safety code: small faults are put in one at a time, and some test must notice each.

In tests/, run `python -m mutation --help`. It needs `pip install mutmut==3.10.0`, and a system that can fork.
"""
