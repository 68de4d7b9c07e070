"""`UNREAD`, which takes the place of a faulty value so that the rest of the file can still be checked.

A check that uses `UNREAD` in any way is stopped by `UnreadValueNeeded`, and its caller goes on to the next check.
So one mistake gives one message, and no check has to ask first whether its values are valid. The only safe test is
`value is UNREAD`.
"""

from typing import Any, NoReturn


class UnreadValueNeeded(Exception):
    """A check or a form needed a value that has a fault of its own. That fault is listed already."""


class _UnreadValue:
    """An object on which every operation raises UnreadValueNeeded."""

    def _stop(self, *_: object) -> NoReturn:
        raise UnreadValueNeeded

    # Use as a condition, as a block or a list, and in a message
    __bool__ = __getattr__ = __hash__ = __format__ = _stop
    __len__ = __iter__ = __contains__ = __getitem__ = _stop
    # Comparisons
    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = _stop
    # Arithmetic
    __float__ = __abs__ = _stop
    __add__ = __radd__ = __sub__ = __rsub__ = _stop
    __mul__ = __rmul__ = __truediv__ = __rtruediv__ = _stop
    # isinstance() asks for this attribute
    __class__: Any = property(_stop)


UNREAD: Any = _UnreadValue()
