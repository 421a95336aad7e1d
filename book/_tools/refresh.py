"""`make refresh`: python book/_tools/refresh.py [NOTEBOOK...]"""

from building.refresh import main

if __name__ == "__main__":
    main()
