"""XML as a tree whose nodes know their lines, and refuse whatever their reader does not expect."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from xml.etree import ElementTree
from xml.parsers.expat import ErrorString

import attrs
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from cpsched.core.errors import InputError
from cpsched.io.text import require_few, whole_number

_SCHEMA_INSTANCE = "http://www.w3.org/2001/XMLSchema-instance"
_DEEPEST = 50


@attrs.define
class Node:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Node"] = attrs.field(factory=list)
    content: str = ""

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give errors this node's line, unless a node inside it has given its own."""
        try:
            yield
        except InputError as error:
            raise InputError(error.cause, *(error.places or [f"line {self.line}"])) from None

    def holding(self, children: str = "", attributes: str = "") -> AbstractContextManager[None]:
        """Refuse children and attributes other than these, then go on as `blamed`."""
        for child in self.children:
            if child.tag not in children.split():
                raise InputError(f"the element <{child.tag}> in <{self.tag}> is not supported", f"line {child.line}")
        for name in self.attributes:
            if name not in attributes.split() and not name.startswith(f"{{{_SCHEMA_INSTANCE}}}"):
                raise InputError(f'the attribute "{name}" of <{self.tag}> is not supported', f"line {self.line}")
        return self.blamed()

    def all(self, tag: str) -> list["Node"]:
        return [child for child in self.children if child.tag == tag]

    def optional(self, tag: str) -> "Node | None":
        if len(found := self.all(tag)) > 1:
            raise InputError(f"<{self.tag}> has <{tag}> twice", f"line {found[1].line}")
        return found[0] if found else None

    def one(self, tag: str) -> "Node":
        if (found := self.optional(tag)) is None:
            raise InputError(f"<{self.tag}> needs <{tag}>", f"line {self.line}")
        return found

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f'<{self.tag}> needs the attribute "{name}"', f"line {self.line}")
        return self.attributes[name].strip()

    def text(self, attributes: str = "") -> str:
        with self.holding("", attributes):
            return self.content.strip()

    def number(self, attributes: str = "") -> int:
        with self.blamed():
            return whole_number(self.text(attributes), f"<{self.tag}>")


class _Builder:
    def __init__(self) -> None:
        self.parser = DefusedXMLParser(target=self)
        self.open = [Node("", {}, 0)]

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        node = Node(tag, attributes, self.parser.parser.CurrentLineNumber)
        if len(self.open) > _DEEPEST:
            raise InputError(f"elements are nested deeper than the limit of {_DEEPEST}", f"line {node.line}")
        self.open[-1].children.append(node)
        self.open.append(node)

    def data(self, text: str) -> None:
        if self.open[-1].content or not text.isspace():
            self.open[-1].content += text

    def end(self, _: str) -> None:
        self.open.pop()

    def close(self) -> Node:
        return self.open[0].children[0]


def recognises(text: str) -> bool:
    return text.lstrip().startswith("<")


def parse(text: str, root: str) -> Node:
    require_few(text, "<", "tags")
    parser = _Builder().parser
    try:
        parser.feed(text.lstrip())
        node: Node = parser.close()
    except ParseError as error:
        raise InputError(f"not valid XML: {ErrorString(error.code)}", f"line {error.position[0]}") from None
    except DefusedXmlException:
        raise InputError("XML entities are not supported") from None
    if node.tag != root:
        raise InputError(f"expected <{root}>, not <{node.tag}>", f"line {node.line}")
    return node


def element(tag: str, *content: object, **attributes: object) -> ElementTree.Element:
    """An element of children or of text. Content and attributes that are None are left out."""
    made = ElementTree.Element(tag, {name: str(value) for name, value in attributes.items() if value is not None})
    for part in content:
        if isinstance(part, ElementTree.Element):
            made.append(part)
        elif part is not None:
            made.text = str(part)
    return made


def dumps(root: ElementTree.Element, schema: str) -> str:
    root.attrib |= {"xmlns:xsi": _SCHEMA_INSTANCE, "xsi:noNamespaceSchemaLocation": schema}
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'
