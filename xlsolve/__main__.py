"""`python -m xlsolve`, for when the `xlsolve` command is not on the PATH."""

from xlsolve.cli import main

if __name__ == "__main__":
    main()
