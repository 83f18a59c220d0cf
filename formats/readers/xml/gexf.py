"""GEXF, Gephi's own format."""

from cyclecut.formats.options import ReadOptions

from .elements import Attributes
from .graphs import XmlGraphReader


class GexfReader(XmlGraphReader):
    format = "gexf"
    direction_key = "defaultedgetype"
    default_direction = "both"
    default_weight = 1
    known = ("attributes", "attribute", "default", "options", "attvalues", "attvalue")
    opaque = (
        *("meta", "spells", "slices", "parents"),
        *("color", "position", "size", "shape", "thickness"),
    )

    def __init__(self, options: ReadOptions) -> None:
        super().__init__(options)
        self._titles: dict[tuple[str, str], str] = {}  # These go by their class and id.
        self._class = self._title = ""

    def opened(self, tag: str, attributes: Attributes) -> None:
        if tag == "graph":
            self.builder.name = attributes.get("name")
        elif tag == "attributes":
            self._class = attributes.get("class", "")
        elif tag == "attribute":
            self._title = attributes.get("title", "")
            self._titles[self._class, attributes.get("id", "")] = self._title
        elif tag == "default":
            self.gather_text()
        elif tag == "attvalue" and self.items:
            key = attributes.get("for", attributes.get("id", ""))
            title = self._titles.get((self.path[-3], key), key)
            self.items[-1].declared[title] = attributes.get("value", "")

    def closed(self, tag: str, text: str) -> None:
        self.set_default(self._class, self._title, text)
