"""The report's settings and the assessor's edits, as the project file holds them. They change no level."""

import base64
import binascii
import datetime
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from calc.schema.fields import Model, Name, Remark, field, refuse
from calc.text import Text

MAX_PICTURE_BYTES = 1_500_000
PICTURE_SIGNATURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")

# Names a block of the document, such as "road/evaluation/results/avoidance/text".
Key = Annotated[str, Field(min_length=1, max_length=1000)]


class Edit(Model):
    """New text for a paragraph, a heading or a caption. `{{key}}` in it is a live number or a reference."""

    title: ClassVar[Text] = Text("文章の編集", "Edited text")
    key: Key = field("対象", "Block")
    text: Remark = field("文章", "Text")
    verdict: Remark | None = field("編集時の判定", "Verdict when it was written", default=None)


class Addition(Model):
    """A block of the assessor's own, at the end of the section `parent` or, with none, of the document."""

    title: ClassVar[Text] = Text("追加した項目", "Added block")
    key: Key = field("識別子", "Key")
    parent: Key | None = field("追加先の項", "Section", default=None)
    kind: Literal["section", "paragraph", "note", "picture"] = field(
        "種類", "Kind",
        choices={"section": Text("項（見出し）", "Section"), "paragraph": Text("段落", "Paragraph"),
                 "note": Text("注記", "Note"), "picture": Text("図・写真", "Picture")},
    )  # fmt: skip
    text: Remark = field("文章・見出し・図の表題", "Text, heading or caption")
    picture: str | None = field(
        "画像", "Picture", default=None, max_length=MAX_PICTURE_BYTES * 4 // 3 + 4,
        help=Text("PNG 又は JPEG を Base64 にしたもの。", "A PNG or JPEG in Base64."),
    )  # fmt: skip
    verdict: Remark | None = field("編集時の判定", "Verdict when it was written", default=None)

    @model_validator(mode="after")
    def _pictures_have_an_image(self) -> Self:
        if (self.kind == "picture") != (self.picture is not None):
            refuse(
                "画像は図・写真に必要で、ほかの種類には付けられません。",
                "A picture needs an image, and no other kind takes one.",
                "picture",
            )
        if self.picture is not None and not self.image().startswith(PICTURE_SIGNATURES):
            refuse("PNG 又は JPEG の画像ではありません。", "Not a PNG or JPEG image.", "picture")
        return self

    def image(self) -> bytes:
        try:
            return base64.b64decode(self.picture or "", validate=True)
        except (binascii.Error, ValueError):
            refuse("Base64 として読めません。", "Not valid Base64.", "picture")


class ReportSettings(Model):
    title: ClassVar[Text] = Text("報告書の設定", "Report settings")
    subtitle: Name | None = field(
        "図書の名称", "Document name", default=None,
        help=Text("表紙で事業の名称の下に載ります（例: 環境影響評価準備書）。", "On the cover, under the project's name."),
    )  # fmt: skip
    proponent: Name | None = field("事業者", "Proponent", default=None)
    author: Name | None = field("作成者", "Author", default=None)
    date: datetime.date | None = field(
        "表紙の年月", "Date on the cover", default=None,
        help=Text("空欄のときは作成した日の年月です。", "If empty, the month in which the report is made."),
    )  # fmt: skip
    chapter_number: str = field(
        "章・節の番号", "Chapter number", default="1", pattern=r"^[0-9]{1,3}([-.][0-9]{1,3}){0,3}$",
        help=Text("図表番号とページ番号の頭に付きます（例: 11-2、8.1.2）。",
                  "Begins the numbers of tables, figures and pages, as in 11-2 or 8.1.2."),
    )  # fmt: skip
    numbering: Literal["hyphen", "dotted"] = field(
        "番号の様式", "Numbering style", default="hyphen",
        choices={"hyphen": Text.of("表 11-2-44 ／ (1) 1) ① (a)"), "dotted": Text.of("図 8.1.2-1 ／ (1) ア (ア) a.")},
    )  # fmt: skip
    first_table: int = field("最初の表番号", "First table number", default=1, ge=1, le=9999)
    first_figure: int = field("最初の図番号", "First figure number", default=1, ge=1, le=9999)
    style: Literal["plain", "polite"] = field(
        "文体", "Style", default="plain",
        choices={"plain": Text("である", "Plain (である)"), "polite": Text("です・ます", "Polite (です・ます)")},
    )  # fmt: skip
    era: Literal["japanese", "western"] = field(
        "年の表記", "Years", default="japanese",
        choices={"japanese": Text("和暦", "Japanese era"), "western": Text("西暦", "Western")},
    )  # fmt: skip
    decimals: int | None = field(
        "予測結果の小数点以下の桁数", "Decimals of results", default=None, ge=0, le=2,
        help=Text("空欄のときは、店舗は 1 桁、そのほかは整数です。基準とは常に整数で比べます。",
                  "If empty, one for stores and none otherwise. Limits are always compared in whole decibels."),
    )  # fmt: skip
    figure_page: Literal["portrait", "landscape", "a3"] = field(
        "分布図・断面図の用紙", "Paper for maps and sections", default="portrait",
        choices={"portrait": Text("A4 縦", "A4 upright"), "landscape": Text("A4 横", "A4 landscape"),
                 "a3": Text("A3 横", "A3 landscape")},
    )  # fmt: skip
    cover: bool = field("表紙を付ける", "Cover", default=True)
    contents: bool = field("目次を付ける", "Contents", default=True)
    edits: list[Edit] = field("文章の編集", "Edited text", default=[], max_length=2000, advanced=True)
    additions: list[Addition] = field(
        "追加した項目", "Added blocks", default=[], max_length=500, advanced=True
    )
    hidden: list[Key] = field("載せない項目", "Hidden blocks", default=[], max_length=5000, advanced=True)
    order: dict[str, list[Key]] = field(
        "項目の順序", "Order of blocks", default={}, max_length=2000, advanced=True,
        help=Text("項ごとの並び。最上位は空の文字列で示します。", "By section; the empty string is the document itself."),
    )  # fmt: skip

    @model_validator(mode="after")
    def _keys_are_distinct(self) -> Self:
        for name in ("edits", "additions"):
            seen = set()
            for index, entry in enumerate(getattr(self, name)):
                if entry.key in seen:
                    refuse("同じ識別子がすでにあります。", "This key is used twice.", name, index, "key")
                seen.add(entry.key)
        return self
