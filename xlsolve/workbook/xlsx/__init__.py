"""The parts of an .xlsx, as reading and writing both need them."""
