"""The sheets, columns and settings that belong to one kind of analysis, a module for each.

The row classes, `Settings` and `Study` inherit them, so users see one workbook.
"""
