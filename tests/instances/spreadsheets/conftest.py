import pytest
import xlsxwriter


@pytest.fixture
def file(tmp_path):
    """Saves a table in which " / " ends a line."""

    def save(text, name="shop.csv"):
        (tmp_path / name).write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def sheets(tmp_path):
    """Saves such tables as a workbook. ``merged`` and the columns' ``formats`` are for its first sheet."""

    def save(tables, merged=(), formats=None):
        with xlsxwriter.Workbook(tmp_path / "shop.xlsx", {"strings_to_numbers": True}) as book:
            styles = {column: book.add_format({"num_format": code}) for column, code in (formats or {}).items()}
            for name, text in tables.items():
                sheet = book.add_worksheet(name)
                for cells in merged:
                    sheet.merge_range(cells, "", book.add_format())
                for row, line in enumerate(text.split(" / ")):
                    for column, cell in enumerate(line.split(",")):
                        sheet.write(row, column, cell, styles.get(column) if row > 1 else None)
                merged, styles = (), {}
        return tmp_path / "shop.xlsx"

    return save
