"""The user's workbook: its cells, and what they show."""
