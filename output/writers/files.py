"""The files that are written as a whole: workbooks, Parquet, and tables in any format."""

from importlib.util import find_spec
from typing import IO, Literal, Protocol, get_args

from cyclecut.solver.json_codec import encode
from cyclecut.solver.model.query.tables import Table

from .csv_rows import table_lines
from .entries import Entry, Part

TableFormat = Literal["jsonl", "csv", "xlsx", "parquet"]
TABLE_FORMATS: tuple[TableFormat, ...] = get_args(TableFormat)
WHOLE_FORMATS = ("xlsx", "parquet")


class ResultFile(Protocol):
    def add(self, entry: Entry) -> None: ...

    def add_part(self, part: Part) -> None: ...

    def save(self, file: IO[bytes], notice: str | None = None) -> None:
        """The `notice` says what the results lack. `file` must be able to seek."""

    def discard(self) -> None:
        """Call it at the end, whether or not it was saved."""


def why_unavailable(format: str) -> str | None:
    if format == "parquet" and find_spec("pyarrow") is None:
        return "Parquet needs the extra `parquet`: install cyclecut[parquet]"
    return None


def new_result_file(format: str) -> ResultFile:
    """For one of `WHOLE_FORMATS`. Their libraries are slow to import."""
    if format == "parquet":
        from .parquet import ParquetFile

        return ParquetFile()
    from .workbook import Workbook

    return Workbook()


def write_table(table: Table, format: str, file: IO[bytes], for_excel: bool = False) -> None:
    if format == "jsonl":
        file.writelines(encode(row) + b"\n" for row in table.as_dicts())
    elif format == "csv":
        file.writelines(table_lines(table, for_excel))
    elif format == "parquet":
        from .parquet import write_parquet_table

        write_parquet_table(table, file)
    else:
        from .workbook import write_workbook_table

        write_workbook_table(table, file)
