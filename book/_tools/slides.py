"""Write only the decks into a built site: python book/_tools/slides.py _build/html"""

from lecturer.slides import main

if __name__ == "__main__":
    main()
