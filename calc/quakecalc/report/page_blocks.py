"""A block that can stand on a page, while it is being decided whether it does."""

from dataclasses import dataclass, field

from quakecalc.working.blocks import Array, Figure, Heading, Notice, Paragraph, Step, Table

Printable = Heading | Paragraph | Step | Table | Array | Figure | Notice


@dataclass(eq=False)
class PageBlock:
    """A block with its chapter and its scope. `selection.py` and `directions.py` change it as they decide."""

    block: Printable
    chapter: str
    aside: bool = False  # teaching matter, or what does not bear on this building
    withheld: bool = False  # only `detail: full` prints it, and this report is not a full one
    direction: str = ""  # x or y, if it is part of the working for one
    printed: bool = True
    twin: "PageBlock | None" = field(default=None, repr=False)  # the same in the other direction, printed beside it

    @property
    def is_on_page(self) -> bool:
        """Whether it is printed and has something to show."""
        if isinstance(self.block, Step) and not self.block.shown:
            return False
        if isinstance(self.block, Table) and self.block.quiet:
            return False
        return self.printed
