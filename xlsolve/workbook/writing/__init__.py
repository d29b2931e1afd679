"""Result sheets, grafted into a copy of the user's workbook."""
