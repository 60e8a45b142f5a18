"""The assessor's pictures: made small enough for the project file, and sized for the page."""

from io import BytesIO

from PIL import Image, ImageOps

from calc.authoring import MAX_PICTURE_BYTES
from calc.errors import InputError, Problem
from calc.text import Text
from reports.tree.blocks import text_area_mm

MOST_PIXELS = 60_000_000
LONGEST_SIDE = 2400
LEAST_DPI = 120
TALLEST_MM = 200


def _opened(data: bytes) -> Image.Image:
    try:
        image = Image.open(BytesIO(data), formats=("PNG", "JPEG"))
        if image.width * image.height > MOST_PIXELS:
            raise Image.DecompressionBombError
        # Decoding alone would let a cut-off file through: WeasyPrint tells Pillow to accept those.
        Image.open(BytesIO(data)).verify()
        image.load()
    except Image.DecompressionBombError:
        message = Text(
            "画像が大きすぎます（6,000 万画素まで）。", "The picture is too large (60 megapixels at most)."
        )
        raise InputError(Problem(message, ("picture",))) from None
    except (OSError, ValueError, SyntaxError):
        message = Text("PNG 又は JPEG の画像として読めません。", "Cannot be read as a PNG or JPEG image.")
        raise InputError(Problem(message, ("picture",))) from None
    return image


def shrunk(data: bytes) -> bytes:
    """Upright, without camera data such as its position, and within the project file's limit."""
    original = _opened(data)
    upright = ImageOps.exif_transpose(original).convert("RGBA")
    image = Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright).convert("RGB")
    side, image_format = LONGEST_SIDE, "PNG" if original.format == "PNG" else "JPEG"
    while True:
        image.thumbnail((side, side))
        output = BytesIO()
        image.save(output, image_format, quality=85)
        if output.tell() <= MAX_PICTURE_BYTES:
            return output.getvalue()
        side, image_format = side * 4 // 5 if image_format == "JPEG" else side, "JPEG"


def for_the_page(data: bytes) -> tuple[bytes, str, tuple[float, float]]:
    """The picture, its media type, and its size on the page in millimetres."""
    image = _opened(data)
    # One that came in a project file may lie on its side, or lack the header by which Word knows a JPEG.
    if image.format != "PNG" and (data[6:10] != b"JFIF" or image.getexif()):
        image = _opened(data := shrunk(data))
    mm_per_pixel = min(25.4 / LEAST_DPI, text_area_mm("portrait")[0] / image.width, TALLEST_MM / image.height)
    media_type = "image/png" if image.format == "PNG" else "image/jpeg"
    return data, media_type, (image.width * mm_per_pixel, image.height * mm_per_pixel)
