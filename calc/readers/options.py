"""The choices that a user can make about an import. The page, the API and the command share them."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from calc.errors import InputError, Problem
from calc.surveys.schema import Category
from calc.text import Text

Short = Annotated[str, StringConstraints(max_length=300, pattern=r"^[^\x00]*$")]
MAPPINGS = ("columns", "values", "answers")


def _option(description: str, **bounds: Any) -> Any:
    return Field(default=None, description=description, **bounds)


class Options(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    sheet: Short | None = _option("Worksheet to read")
    encoding: Literal["utf-8", "cp932", "euc_jp"] | None = _option("Encoding of a file that does not mark it")
    header_row: int | None = _option("Last row of the header; 0 if there is none", ge=0, le=1000)
    columns: dict[Short, Short] = Field(
        default={}, description="Column letters by field, as level=F; - for none"
    )
    values: dict[Short, Short] = Field(
        default={}, description="Value of a field for rows that have none, as height=1.2"
    )
    answers: dict[Short, Short] = Field(
        default={}, description="Answers by cell or row, as F12=82 or F12=skip"
    )

    section: Short | None = _option("Census section, as 13000/10")
    fill_section: Short | None = _option("Fill uncounted hours by the pattern of this 24-hour census section")
    fill_ratio: float | None = _option(
        "Fill uncounted hours by this ratio of 24-hour to 7-19 traffic", gt=1, le=5
    )

    quantity: Literal["noise", "vibration"] | None = _option("What a level log measures")
    category: Category | None = _option("Kind of survey, which sets the periods of a log's summary")
    start: Short | None = _option("Date and time of the first row of a log that has no dates")
    interval: float | None = _option("Seconds from one row of a log to the next", ge=0.001, le=86400)

    crs: Short | None = _option("The project's coordinate system: EPSG:6677 and the like, or local")
    source_crs: Short | None = _option("The file's coordinate system, if it states none or a wrong one")
    axes: Literal["east-north", "north-east"] | None = _option(
        "Which way the file's first two coordinates point"
    )
    unit: Literal["m", "cm", "mm"] | None = _option("Length unit of a drawing")
    layer: Short | None = _option("Layer to read; * for all")
    name_field: Short | None = _option("Attribute that holds the name")
    height_field: Short | None = _option("Attribute that holds the height; - for none")
    class_field: Short | None = _option("Attribute that holds a zone's land use or surface")
    height: float | None = _option("Height in metres of objects that have none", gt=0, le=1000)
    bounds: Short | None = _option("Read only what lies in xmin,ymin,xmax,ymax of the project's system")
    spacing: float | None = _option("Spacing of the terrain grid in metres", ge=0.1, le=1000)


def load_options(values: Mapping[str, Any]) -> Options:
    """Options from nested values, or from flat ones such as `answers.F12`. Empty values are left out."""
    nested: dict[str, Any] = {}
    for name, value in values.items():
        group, _, key = name.partition(".")
        if value is None or value == "":
            continue
        if key and group in MAPPINGS and isinstance(nested.get(group, {}), dict):
            nested[group] = {**nested.get(group, {}), key: value}
        else:
            nested[name] = value
    try:
        return Options.model_validate(nested)
    except ValidationError as fault:
        raise InputError(
            *(
                Problem(
                    Text(f"この指定は使えません（{error['msg']}）", error["msg"]), ("options", *error["loc"])
                )
                for error in fault.errors()
            )
        ) from None
