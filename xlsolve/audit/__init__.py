"""The record that a solved workbook keeps of itself, and the commands that read it."""
