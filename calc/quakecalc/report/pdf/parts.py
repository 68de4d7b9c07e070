"""The report in parts that are set apart from each other: they share the cores, and an unchanged one is kept.

A part is set as a galley, one endless column, since it cannot know where on a page it will start. `paging` then fills
the pages, and `binding` puts them into the shell: a document with only the title block on each page.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass

_MARK = "<!--part-->"
_FIGURE_SPACE = "\u2007"
_LISTED = re.compile(r'(?<=href="#)([\w-]+)" data-page="[^"]*"')


@dataclass(frozen=True)
class Part:
    html: str
    figures: dict[str, str]

    @property
    def effort(self) -> float:
        """Roughly, for starting the longest first."""
        return self.html.count("<") + sum(map(len, self.figures.values())) / 300

    def numbered(self, pages: Mapping[str, int]) -> "Part":
        """With the page of each anchor that it lists. Every number is three figures wide, so that no line moves."""
        return Part(_LISTED.sub(lambda link: _page(link[1], pages.get(link[1], 0)), self.html), self.figures)


def _page(anchor: str, number: int) -> str:
    return f'{anchor}" data-page="{str(number).rjust(3, _FIGURE_SPACE)}"'


def split(html: str, figures: Mapping[str, str]) -> list[Part]:
    """No parts at all if the templates mark none."""
    head = re.sub(r'<title>.*?</title>|<meta name="author"[^>]*>\s*', "", html.partition("<body>")[0], flags=re.DOTALL)
    return [
        Part(
            f'{head}<body class="galley">{body}',
            {name: figures[name] for name in re.findall(r'src="\w+:figures/([\w-]+)\.svg"', body)},
        ).numbered({})
        for body in html.split(_MARK)[1:]
    ]


def shell(html: str, pages: int) -> str:
    return html.partition(_MARK)[0] + '<div class="slot"></div>' * pages
