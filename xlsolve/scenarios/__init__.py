"""What changes if: edits of the input tables, each solved and checked like the base and set beside it."""
