"""One workbook or many, from file to file."""
