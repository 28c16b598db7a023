"""A TDMS file with the history of its properties, of which npTDMS keeps only the last values."""

from collections import defaultdict
from typing import IO, Any

from nptdms import TdmsChannel, TdmsFile
from nptdms.timestamp import TdmsTimestamp

Properties = dict[str, Any]


class SegmentedFile(TdmsFile):
    """An open TDMS file that knows from which sample on each property held, and whether the file was cut off."""

    def __init__(self, file: IO[bytes]) -> None:
        self._changes: dict[str, list[tuple[int, Properties]]] = defaultdict(list)
        self._end = 0
        super().__init__(file, read_metadata_only=True, keep_open=True)
        status = self.file_status
        self.is_cut = bool(status.incomplete_final_segment or status.channel_statuses or self._end < file.seek(0, 2))

    def _read_file(self, reader: Any, *others: Any) -> None:
        read_segment, known = reader._read_segment_metadata, defaultdict[str, Properties](dict)

        def read_and_note(*arguments: Any) -> Any:
            segment, stated = read_segment(*arguments)
            self._end = segment.next_segment_pos
            for path, pairs in (stated or {}).items():
                new = {
                    name: value for name, value in pairs if _matters(name) and not _is_same(known[path], name, value)
                }
                if new:
                    known[path] |= new
                    before = reader.object_metadata.get(path)
                    self._changes[path].append((before.num_values if before else 0, new))
            return segment, stated

        reader._read_segment_metadata = read_and_note
        super()._read_file(reader, *others)

    def announced_length(self, channel: TdmsChannel) -> int:
        """Return the samples that the channel would have if its last block were whole."""
        status = (self.file_status.channel_statuses or {}).get(channel.path)
        return len(channel) + (status.expected_length - status.read_length if status else 0)

    def changes(self, channel: TdmsChannel) -> dict[int, Properties]:
        """Return the properties that change, by sample. Those that only add to the others hold from the start."""
        by_sample: dict[int, Properties] = {0: {}}
        known = set[str]()
        for sample, new in self._changes[channel.path]:
            by_sample.setdefault(sample if known & set(new) else 0, {}).update((k, _plain(new[k])) for k in new)
            known |= set(new)
        if known != set(filter(_matters, channel.properties)):
            raise NotImplementedError("this version of npTDMS hides the segments")  # its inner workings have changed
        return dict(sorted(by_sample.items()))


def _is_same(known: Properties, name: str, value: Any) -> bool:
    return name in known and type(known[name]) is type(value) and known[name] == value


def _plain(value: Any) -> Any:
    return value.as_datetime64() if isinstance(value, TdmsTimestamp) else value


def _matters(name: str) -> bool:
    return name.startswith(("wf_start", "wf_increment", "wf_xunit", "unit_string", "NI_Scal", "NI_Number_Of_Scales"))
