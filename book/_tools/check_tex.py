"""The first step of `make pdf`: python book/_tools/check_tex.py"""

from building.check_tex import main

if __name__ == "__main__":
    main()
