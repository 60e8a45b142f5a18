"""Site plans as images. Whatever is uploaded is decoded and drawn anew, so only plain pixels are served."""

import io
import math
import threading
from collections.abc import Sequence
from typing import IO, TYPE_CHECKING

from django.db import transaction
from django.db.models import F

from calc.errors import InputError, Problem
from calc.text import Text
from eia.jobs import files
from eia.projects import store
from eia.projects.models import Project
from eia.workbench.models import Background

if TYPE_CHECKING:
    from PIL.Image import Image

FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP")
MOST_BYTES = 50 * 2**20
MOST_PIXELS = 80_000_000
LONGEST_SIDE = 5000
MOST_BACKGROUNDS = 20
_pdfium = threading.Lock()


def _refusal(ja: str, en: str, field: str = "file") -> InputError:
    return InputError(Problem(Text(ja, en), (field,)))


def add(project: Project, name: str, file: IO[bytes], page: int, bounds: Sequence[float]) -> Background:
    """Store a drawing, placed for now in the middle of `bounds`. `page` counts from 1, and is for a PDF."""
    if project.backgrounds.count() >= MOST_BACKGROUNDS:
        raise _refusal(f"図面は {MOST_BACKGROUNDS} 枚までです。", f"At most {MOST_BACKGROUNDS} drawings.")
    content = file.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise _refusal(
            f"図面は {MOST_BYTES >> 20} MB までです。", f"A drawing may be at most {MOST_BYTES >> 20} MB."
        )
    image = _pdf_page(content, page) if b"%PDF-" in content[:1024] else _picture(content)
    left, bottom, right, top = bounds
    half = 0.45 * min(right - left, (top - bottom) * image.width / image.height)
    x, y = (left + right) / 2, (bottom + top) / 2
    is_photo = content.startswith(b"\xff\xd8")
    background = Background(
        project=project,
        name="".join(char for char in name if char.isprintable() or char == "\u3000")[:200],
        ending="jpg" if is_photo else "png",
        width=image.width,
        height=image.height,
        pixels=[[0, image.height / 2], [image.width, image.height / 2]],
        points=[[x - half, y], [x + half, y]],
    )
    with files.writing(background.file) as draft:
        image.save(draft, quality=90, compress_level=3)
    background.save()
    return background


def _picture(content: bytes) -> "Image":
    from PIL import Image, ImageOps

    too_large = _refusal(
        f"画像は {MOST_PIXELS // 10_000:,} 万画素までです。解像度を下げてください。",
        f"An image may have at most {MOST_PIXELS:,} pixels. Lower its resolution.",
    )
    try:
        opened = Image.open(io.BytesIO(content), formats=FORMATS)
        if opened.width * opened.height > MOST_PIXELS:
            raise Image.DecompressionBombError
        opened.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE))
        is_clear = opened.has_transparency_data
        image = ImageOps.exif_transpose(opened).convert("RGBA" if is_clear else "RGB")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise _refusal(
            "図面として読めません。壊れていない PDF、PNG、JPEG、TIFF のいずれかを選んでください。",
            "Cannot be read as a drawing. Choose an undamaged PDF, PNG, JPEG or TIFF.",
        ) from None
    image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    return image


def _pdf_page(content: bytes, page: int) -> "Image":
    import pypdfium2

    try:
        with _pdfium, pypdfium2.PdfDocument(content) as document:
            if not 1 <= page <= len(document):
                raise _refusal(
                    f"この PDF は {len(document)} ページまでです。",
                    f"This PDF ends at page {len(document)}.",
                    "page",
                )
            sheet = document[page - 1]
            return sheet.render(scale=0.8 * LONGEST_SIDE / max(sheet.get_size())).to_pil().convert("RGB")  # type: ignore[no-any-return]
    except pypdfium2.PdfiumError:
        raise _refusal(
            "PDF を読めません。壊れているか、パスワードで保護されています。",
            "Cannot read the PDF. It is damaged, or protected by a password.",
        ) from None


def place(
    background: Background,
    pixels: Sequence[Sequence[float]],
    points: Sequence[Sequence[float]],
    revision: int,
) -> None:
    """Scale, turn and move the drawing so that the two pixels lie at the two points."""
    if math.dist(*pixels) < 2:
        raise _refusal(
            "図面上の 2 点が近すぎます。", "The two points on the drawing are too close.", "pixels"
        )
    if math.dist(*points) < 0.01:
        raise _refusal("2 点の座標が同じです。", "The two points have the same coordinates.", "points")
    unchanged = Background.objects.filter(id=background.id, revision=revision)
    if not unchanged.update(pixels=pixels, points=points, revision=F("revision") + 1):
        message = Text(
            "ほかの人が先にこの図面の位置を合わせました。", "Someone else placed this drawing first."
        )
        raise store.Conflict(Problem(message, place=Text.of(background.name)))
    background.refresh_from_db()


def remove(background: Background) -> None:
    path = background.file
    background.delete()
    transaction.on_commit(lambda: files.remove(path))
