# pyproject.toml lists the packages, and constraints.txt pins them.
name: pss-book
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -c constraints.txt
      - -e .[book,test,lab]
