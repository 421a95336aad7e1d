"""`make exam`: python book/_tools/exam.py SEED..."""

from lecturer.exam import main

if __name__ == "__main__":
    main()
