"""Tables of failure records, in the shapes in which people keep them."""

from experiments.reading.records.groups import Group
from experiments.reading.records.layout import Layout
from experiments.reading.records.reader import Log, read_records

__all__ = ["Group", "Layout", "Log", "read_records"]
