"""Names in one sheet that must exist in another."""

from planner.language import Text
from planner.study.columns import Name, Names
from planner.study.headers import did_you_mean
from planner.study.labels import listed, natural_order
from planner.study.log import MOST_ALIKE
from planner.study.records import Draft, Record, Rows


def check(draft: Draft) -> None:
    for rows in draft.sheets.values():
        for name, column in rows.sheet.columns.items():
            if isinstance(column.kind, Name) and column.kind.refers_to:
                sheet, target = column.kind.refers_to
                if draft[sheet].sound(target):
                    _check_column(draft, rows, name, draft[sheet], target)


def _check_column(draft: Draft, rows: Rows, name: str, others: Rows, target: str) -> None:
    known = others.distinct(target)
    dangling = [
        (record, value) for record in rows for value in _named(record, name) if value not in known
    ]
    if dangling and others.empty:
        draft.log.error(
            dangling[0][0].place(name),
            Text(
                "{column} names {values}, but the sheet {sheet} is missing or has no rows.",
                column=name,
                values=listed(sorted({value for _, value in dangling}, key=natural_order)),
                sheet=others.sheet.name,
            ),
            Text("Fill in that sheet."),
        )
    for count, (record, value) in enumerate(dangling):
        record.faulty.add(name)
        if not others.empty:
            draft.log.error(
                record.place(name),
                Text(
                    '"{value}" is not in the column {target} of the sheet {sheet}.',
                    value=value,
                    target=target,
                    sheet=others.sheet.name,
                ),
                _remedy(record, name, value, known if count < MOST_ALIKE else set()),
            )


def _named(record: Record, name: str) -> tuple[str, ...]:
    value = record.values.get(name, ())
    return value if isinstance(value, tuple) else (value,)


def _remedy(record: Record, name: str, value: str, known: set[str]) -> Text:
    if isinstance(record.columns[name].kind, Names) and "," in value:
        return Text("Separate the names with semicolons.")
    otherwise = Text("Correct the name, or add it there.")
    return otherwise if value.isdigit() else did_you_mean(value, known, otherwise)
