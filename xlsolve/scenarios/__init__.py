"""What the rows of the `Scenarios` sheet mean, as edits of the input tables."""
