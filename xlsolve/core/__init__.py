"""What every other folder may use: messages, results, limits and small helpers. It knows no model or file."""
