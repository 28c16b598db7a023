"""Users' files in; Parquet tables in and out."""

__all__: list[str] = []
