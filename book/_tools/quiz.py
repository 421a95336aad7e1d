"""`make quiz`: python book/_tools/quiz.py SEED..."""

from lecturer.quiz import main

if __name__ == "__main__":
    main()
