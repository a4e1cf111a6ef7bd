"""The row of a swept model's verdict at one point of its grid."""

from ..results.verdict import VerdictRecord
from .engine import Row


def verdict_row(record: VerdictRecord) -> Row:
    row: Row = {"verdict": record.status.value}
    row |= {name: item.value for name, item in record.items.items()}
    row["rating"] = record.rating.factor if record.rating else None
    row["weight"] = record.weight
    row["reasons"] = " ".join(f"{name}: {item.reason}" for name, item in record.items.items() if item.reasons)
    row["warnings"] = " ".join(record.warnings)
    return row
