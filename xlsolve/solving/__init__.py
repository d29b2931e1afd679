"""From sheets to an outcome, without files."""
