"""The last step of `make pdf`: python book/_tools/check_print.py _build/latex/book.log"""

from building.check_print import main

if __name__ == "__main__":
    main()
