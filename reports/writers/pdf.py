"""The document as an A4 PDF with its fonts embedded."""

import hashlib
import threading
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

import matplotlib
from django.conf import settings
from PIL import ImageFile
from weasyprint import CSS, HTML
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from calc.collector import collector_paused
from reports import fonts
from reports.figures.render import render
from reports.tree.blocks import Document, Figure, Picture
from reports.tree.inlines import printable
from reports.writers.html import HtmlWriter

# Importing WeasyPrint turns this on for the whole process, after which a cut-off upload would pass as sound.
ImageFile.LOAD_TRUNCATED_IMAGES = False

Progress = Callable[[float], None]
# Pango and Fontconfig are not safe to use from two threads at once.
_printing = threading.Lock()


class OwnAssets(URLFetcher):
    """Serves what was added to it and nothing else: no file, no host."""

    def __init__(self) -> None:
        super().__init__(allowed_protocols=(), fail_on_errors=True)
        self._assets: dict[str, tuple[bytes, str]] = {}

    def add(self, data: bytes, media_type: str = "image/svg+xml") -> str:
        url = f"asset:{hashlib.sha256(data).hexdigest()}"
        self._assets[url] = data, media_type
        return url

    def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
        if url not in self._assets:
            raise ValueError(f"Not one of the report's own assets: {url}")
        data, media_type = self._assets[url]
        return URLFetcherResponse(url, data, {"Content-Type": media_type})


def write_pdf(document: Document, progress: Progress = lambda fraction: None) -> bytes:
    assets = OwnAssets()
    images = [block for block, _ in document.walk() if isinstance(block, Figure | Picture)]
    urls = {}
    for done, image in enumerate(images):
        progress(0.4 * done / len(images))
        if isinstance(image, Figure):
            urls[image.key] = assets.add(render(image, "svg", outline_text=False))
        else:
            urls[image.key] = assets.add(image.data, image.media_type)
    page = _page(document, HtmlWriter(document, lambda image: urls[image.key], assets.add))
    with _printing, collector_paused():
        progress(0.45)
        configuration = FontConfiguration()
        style = CSS(string=_style(assets), url_fetcher=assets, font_config=configuration)
        laid_out = HTML(string=page, url_fetcher=assets).render(
            configuration, stylesheets=[style], presentational_hints=True
        )
        progress(0.8)
        return laid_out.write_pdf()


def _page(document: Document, writer: HtmlWriter) -> str:
    title, author = escape(printable(document.title)), escape(printable(document.author))
    return (
        f'<!doctype html><html lang="ja" class="{"draft" * document.draft}"'
        f' data-chapter="{escape(writer.numbering.page_prefix)}"><head><meta charset="utf-8">'
        f'<title>{title}</title><meta name="author" content="{author}">'
        '<meta name="generator" content="EIA Noise"></head>'
        f'<body class="report">{writer.front()}<main>{writer.body()}</main></body></html>'
    )


def _style(assets: OwnAssets) -> str:
    italic = Path(matplotlib.get_data_path(), "fonts", "ttf", "STIXGeneralItalic.ttf")
    faces = {
        "Noto Serif JP": fonts.MINCHO,
        fonts.GOTHIC_FAMILY: fonts.GOTHIC,
        "STIX Two Math": fonts.symbols(),
        "STIXGeneral Italic": italic,
    }
    rules = [
        f'@font-face {{ font-family: "{name}"; src: url({assets.add(path.read_bytes(), "font/otf")}) }}'
        for name, path in faces.items()
    ]
    sheets = settings.BASE_DIR / "static" / "reports"
    return "\n".join(
        [*rules, *((sheets / name).read_text("utf-8") for name in ("document.css", "print.css"))]
    )
