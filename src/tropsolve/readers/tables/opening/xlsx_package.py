"""The parts of an Excel workbook: a zip archive whose members find each other through lists of relationships."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element
from zipfile import ZipFile

# The namespace of a workbook's elements, and with it that of their links to other parts: transitional, then strict.
LINK_NAMESPACES = {
    "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}": (
        "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
    ),
    "{http://purl.oclc.org/ooxml/spreadsheetml/main}": "{http://purl.oclc.org/ooxml/officeDocument/relationships}",
}


class Link(NamedTuple):
    kind: str  # such as "worksheet" or "styles"
    part: str


class Package:
    """The parts of a workbook, by their names in the archive."""

    def __init__(self, archive: ZipFile, xml: Any) -> None:
        self.archive = archive
        self.names = set(archive.namelist())
        self.xml = xml

    def tree(self, part: str) -> Element:
        root: Element = self.xml.fromstring(self.archive.read(part))
        return root

    def stream(self, part: str, *names: str) -> Iterator[tuple[Element, str]]:
        """The elements of these names, with their namespace. Each is emptied after use, since a part may be large."""
        namespaces = {namespace + name: namespace for namespace in LINK_NAMESPACES for name in names}
        with self.archive.open(part) as source:
            for _, element in self.xml.iterparse(source):
                if element.tag in namespaces:
                    yield element, namespaces[element.tag]
                    element.clear()
        # The root ends last. In a foreign namespace nothing was found, and that must not pass for an empty part.
        namespace_of(element)

    def links(self, part: str) -> dict[str, Link]:
        """The relationships of a part, by their ids. The part "" is the package itself."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing not in self.names:
            return {}
        links = {}
        for relationship in self.tree(listing):
            kind = relationship.attrib["Type"].rpartition("/")[2]
            # A target is relative to the part's folder, unless it starts with a slash.
            target = posixpath.normpath(posixpath.join(folder, relationship.attrib["Target"]))
            links[relationship.attrib["Id"]] = Link(kind, target.lstrip("/"))
        return links

    def find(self, links: dict[str, Link], kind: str, usual_name: str) -> str | None:
        """The name of the one part of a kind: the linked one, or else the usual one, or else None."""
        linked = [link.part for link in links.values() if link.kind == kind]
        for part in [*linked, usual_name]:
            if part in self.names:
                return part
        return None


def namespace_of(root: Element) -> str:
    for namespace in LINK_NAMESPACES:
        if root.tag.startswith(namespace):
            return namespace
    raise ValueError(f"a part has the unknown root {root.tag}")
