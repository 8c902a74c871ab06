"""Saves rows as a folder or as a workbook, without using the product's own writers."""

import csv
import zipfile

import openpyxl


def grid(rows):
    headers = list(dict.fromkeys(header for row in rows for header in row))
    return [headers, *([row.get(header) for header in headers] for row in rows)]


def save_folder(folder, sheets):
    folder.mkdir(exist_ok=True)
    for name, rows in sheets.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(grid(rows))
    return folder


def new_workbook(sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in grid(rows):
            sheet.append(row)
    return workbook


def rewrite(path, member, edit):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    edited = edit(members[member])
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {member: edited}).items():
            archive.writestr(name, content)
