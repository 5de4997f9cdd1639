"""What a user can say about a file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """One field for each command-line flag of the same name. None means: detect it."""

    id_col: str | None = None
    time_col: str | None = None
    value_col: str | None = None
    layout: str | None = None
    sep: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    date_format: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.layout not in (None, "long", "wide"):
            raise ValueError(f"--layout must be 'long' or 'wide', not {self.layout!r}.")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"--decimal must be '.' or ',', not {self.decimal!r}.")
        if self.layout == "wide" and self.id_col is not None:
            raise ValueError("--id-col does not go with --layout wide, where the column names are the ids.")
