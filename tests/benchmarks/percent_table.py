"""Print a data frame of shares as a Markdown table."""


def print_table(frame, title, formats=None):
    """Every column is a percentage, unless `formats` gives it a format of its own."""
    formats = formats or {}
    header = [*frame.index.names, *frame.columns]
    print(f"\n{title}\n\n| " + " | ".join(map(str, header)) + " |\n" + "|---" * len(header) + "|")
    for label, row in frame.iterrows():
        labels = label if isinstance(label, tuple) else (label,)
        cells = [format(value, formats.get(column, ".1%")) for column, value in row.items()]
        print("| " + " | ".join([*map(str, labels), *cells]) + " |")
