"""Streams the elements of a large XML file. A document type, and so any entity, is refused."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from lxml import etree

from calc.readers import limits
from calc.readers.files import InputFile, detect_encoding

_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_PROLOGUE = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->)*+(<!DOCTYPE|<[^!?])?", re.DOTALL)


def elements(
    file: InputFile, names: Sequence[str], progress: Callable[[float], None], long_text: bool = False
) -> Iterator[Any]:
    """Each element with one of these local names, whole. It is freed when the next is asked for."""
    parser = etree.XMLPullParser(
        tag=[f"{{*}}{name}" for name in names],
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        huge_tree=long_text,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        for block in _blocks(file, progress):
            parser.feed(block.encode())
            for _, element in parser.read_events():
                yield element
                element.clear()
                while element.getprevious() is not None:
                    del element.getparent()[0]
        parser.close()
    except (etree.XMLSyntaxError, UnicodeError) as fault:
        line = getattr(fault, "lineno", "?")
        raise file.error(
            f"{line} 行目付近で XML が壊れているか、入れ子が深すぎます",
            f"The XML is damaged or nested too deeply near line {line}",
        ) from fault


def _blocks(file: InputFile, progress: Callable[[float], None]) -> Iterator[str]:
    """Decoded here, since files that declare Shift_JIS hold CP932."""
    size = file.path.stat().st_size
    with file.path.open("rb") as raw, io.TextIOWrapper(raw, detect_encoding(file)) as text:
        block = text.read(limits.MEGABYTE)
        if (start := _PROLOGUE.match(block)) is None or start[1] in (None, "<!DOCTYPE"):
            raise file.error(
                "XML として始まっていないか、DTD（文書型定義）を含むため読み込めません",
                "It does not start as XML, or it has a document type (DTD), which is never read",
            )
        block = block[found.end() :] if (found := _DECLARATION.match(block)) else block
        while block:
            yield block
            progress(raw.tell() / size)
            block = text.read(limits.MEGABYTE)


def child_text(element: Any, path: str) -> str:
    """The text at a path of local names, such as `type` or `.//buildingID`."""
    return str(element.findtext(re.sub(r"(\w+)", r"{*}\1", path)) or "").strip()
