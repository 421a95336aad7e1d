# These are the versions in constraints.txt, and a test keeps the two in step. pip does not get
# that file here, because it would then replace packages that conda has installed.
name: pss-book
channels:
  - conda-forge
dependencies:
  - python=3.11
  - jupyter-book=1.0.4.post1
  - matplotlib=3.11.2
  - nbval=0.11.0
  - numpy=2.4.6
  - openpyxl=3.1.5
  - pandas=2.3.3
  - pydata-sphinx-theme=0.15.4
  - scipy=1.17.1
  - sphinx-book-theme=1.1.4
  - sympy=1.14.0
  - pip
  - pip:
      # The newest version of a library may have no wheel, above all for an Intel Mac.
      - "--only-binary :all:"
      # Other versions of these three would try other examples, or find other faults.
      - hypothesis==6.177.1
      - mypy==2.5.0
      - ruff==0.17.8
      - -e .[book,test,lab]
