"""What goes into a reader and what comes out."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeVar

from hypodesk.errors import InputError
from hypodesk.model import Record, Station
from hypodesk.model.parameters import parameter

R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a file can leave open."""

    date_order: Literal["day-first", "month-first"] | None = parameter(
        None, help="How to read a date such as 01/02/2024 in a table"
    )
    coordinates: Literal["as-labelled", "swapped"] | None = parameter(
        None, help="Whether a table's latitude and longitude stand in each other's columns"
    )
    encoding: str | None = parameter(None, help="The code page of a table that is not Unicode")


@dataclass
class Bundle:
    """The contents of one file.

    `errors` name what was not read and should be mended; `warnings` name what is worth knowing.
    `header_stations` come from the headers of other data, and give way to proper metadata.
    """

    path: Path
    format: str = ""
    records: list[Record] = field(default_factory=list)
    header_stations: list[Station] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def of(self, cls: type[R]) -> list[R]:
        return [record for record in self.records if isinstance(record, cls)]

    def warn(self, cause: str, line: int | None = None) -> None:
        self.warnings.append(str(InputError(self.path, cause, line)))

    def fail(self, cause: str, line: int | None = None) -> None:
        self.errors.append(InputError(self.path, cause, line))
