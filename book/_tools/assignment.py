"""`make assignment`: python book/_tools/assignment.py SEED..."""

from lecturer.assignment import main

if __name__ == "__main__":
    main()
