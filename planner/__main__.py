"""`python -m planner`, for when the `planner` command is not on the PATH."""

from planner.cli.main import main

if __name__ == "__main__":
    main()
