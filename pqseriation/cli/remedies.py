"""Reword the library's messages about a table for the file that it was read from."""

from pqseriation._runtime.advice import DROP, DropSuggestion, LabelListOption
from pqseriation._runtime.messages import Message, Option, Remedy, Text
from pqseriation.io.source import Reading, Source
from pqseriation.io.text.cells import is_word


def in_file_terms(text: Text, source: Source, reading: Reading, *, transposed: bool) -> Text:
    """Name rows and columns as the file has them, and suggest the flags that drop them."""

    def translate(part: Text) -> Text:
        if isinstance(part, DropSuggestion):
            options = _drop_options(part, source, reading)
            return Remedy(part.clause, *options) if options else ""
        return Message(*map(translate, part.parts)) if type(part) is Message else part

    return translate(Message(text).transposed() if transposed else text)


def _drop_options(suggestion: DropSuggestion, source: Source, reading: Reading) -> list[Option]:
    """Return the --drop or --drop-rows options that carry out a suggestion, if any can."""
    axis, positions, labels = suggestion.axis, suggestion.positions, suggestion.labels
    names = [str(labels[k]) for k in positions] if labels else []
    if reading.format == "long":  # its items and its types are both named on lines
        return [LabelListOption("drop_rows", names)] if all(map(is_word, names)) else []
    places = [reading.locate(*((k, 0) if axis == 0 else (0, k)))[axis] for k in positions]
    if reading.format != "table" or None in places:
        return []
    is_numbered = axis == 0 and source.options.repeats == "number"
    if not labels or is_numbered or not all(name and labels.count(name) == 1 for name in names):
        names = [str(source.column_in_file(k) if axis else k) for k in places if k]
    options: list[Option] = [LabelListOption(DROP[axis], names)]
    if positions[0] == 0 and (reading.matrix.columns, reading.matrix.labels)[axis] is None:
        stated = "both" if labels else ("columns", "rows")[axis]
        note = f" if the first {('line', 'column')[axis]} holds labels"
        options.append(Option("labels", stated, note=note))
    return options
