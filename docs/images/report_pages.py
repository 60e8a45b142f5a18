"""Makes the sample pages for the README and the docs: python docs/images/report_pages.py"""

import subprocess
import sys
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
# For each example, words of a caption on each page that is shown.
PAGES = {
    "bypass": ["予測の手順", "予測断面図", "騒音の断面分布"],
    "store": ["の予測結果\r\n［単位", "騒音の平面分布（昼間"],
}
WIDTH, GAP = 400, 8


def pages_of(example: str, captions: list[str]) -> list[Image.Image]:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "report.pdf")
        command = [
            sys.executable,
            ROOT / "manage.py",
            "report",
            ROOT / "examples" / f"{example}.json",
            "-o",
            output,
        ]
        subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
        pdf = pypdfium2.PdfDocument(output.read_bytes())
    texts = [page.get_textpage().get_text_range() for page in pdf]
    chosen = [next(pdf[index] for index, text in enumerate(texts) if caption in text) for caption in captions]
    return [page.render(scale=3 * WIDTH / page.get_width()).to_pil().reduce(3) for page in chosen]


def main() -> None:
    pages = [page for example, captions in PAGES.items() for page in pages_of(example, captions)]
    sheet = Image.new("RGB", (len(pages) * (WIDTH + GAP) + GAP, pages[0].height + 2 * GAP), "#c9ced4")
    for index, page in enumerate(pages):
        sheet.paste(page, (GAP + index * (WIDTH + GAP), GAP))
    sheet.quantize(128, dither=Image.Dither.NONE).save(HERE / "report-pages.png", optimize=True)


if __name__ == "__main__":
    main()
