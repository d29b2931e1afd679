"""From the cells of a sheet to labelled figures that remember their addresses."""
