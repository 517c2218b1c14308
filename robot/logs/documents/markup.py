"""What the XML of Word and of OpenDocument have in common."""

from collections.abc import Container, Iterator
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from robot.logs.documents.content import row_lines


def parsed(package: ZipFile, name: str) -> Element:
    """Tags and attributes lose their namespaces, which differ between versions of a format."""
    root: Element = fromstring(package.read(name), forbid_dtd=True)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        if element.attrib:
            element.attrib = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
    return root


def nearest(parent: Element, tags: Container[str], unseen: Container[str]) -> Iterator[Element]:
    """The outermost elements with these tags, at any depth, but for those inside an unseen one."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag not in unseen:
            yield from nearest(child, tags, unseen)


def table_row(cells: list[list[str]], holds_table: bool) -> list[str]:
    """Each cell is given as its lines. A row that holds a table only lays out the page."""
    if holds_table:
        return [line for cell in cells for line in cell]
    return row_lines(["\n".join(cell) for cell in cells])
