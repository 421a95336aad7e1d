"""`make marks`: python book/_tools/marks.py FOLDER"""

from lecturer.marks import main

if __name__ == "__main__":
    main()
