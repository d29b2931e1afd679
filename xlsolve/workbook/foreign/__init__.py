"""Workbooks in .xls, .xlsb and .ods, read for their values and turned into an .xlsx in memory.

python-calamine opens these too, but gives their error cells as blanks, has no merged ranges for two of them,
and allocates whatever extent a file states. So their records are read here, and it serves the tests as a second reader.
"""
