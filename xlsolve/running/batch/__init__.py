"""Many workbooks at once: finding them, spreading them over processes or a cluster, and indexing the results."""
