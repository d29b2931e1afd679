"""Prints each benchmark beside its peer."""

from benchmarks import spatial

if __name__ == "__main__":
    spatial.compare(100, 100, 10)
