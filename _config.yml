title: A Fleet and Its Spares
author: The pss_core authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [.venv, _build, docs, .hypothesis, .pytest_cache, tests, "**.ipynb_checkpoints"]

# Set the address, as https://github.com/OWNER/NAME, to turn on the Binder and Colab buttons.
# Then run `make refresh`, which writes it into each notebook's set-up cell, and commit those too.
repository:
  url: ""
  branch: main

execute:
  # book/_ext/notebook_runs.py runs each notebook, and again whenever its result could change.
  execute_notebooks: "off"
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents:
    targetname: book.tex

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
  local_extensions:
    lecturer.slides: book/_tools # this also lets the others import from book/_tools
    course: book/_ext
    cross_links: book/_ext
    download: book/_ext
    figures: book/_ext
    glossary: book/_ext
    licences: book/_ext
    live_figures: book/_ext
    notebook_pages: book/_ext
    notebook_runs: book/_ext
    print_layout: book/_ext
    quick_rebuild: book/_ext
    runnable_checks: book/_ext
    section_links: book/_ext
    site_finish: book/_ext
    worksheet_pages: book/_ext
  config:
    templates_path: [book/_templates]
    html_static_path: [book/_static]
    html_css_files: [look.css, book.css, questions.css, progress.css]
    html_js_files:
      [memory.js, page.js, formulas.js, quantities.js, marking.js, course.js, progress.js,
       questions.js, search_landing.js]
    # Summaries fetch each page, which a browser refuses under file://.
    html_show_search_summary: false
    html_domain_indices: false
    html_context: {default_mode: auto}
    myst_heading_anchors: 3
    nb_render_markdown_format: myst
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    autodoc_typehints: none
    default_role: code
    autodoc_member_order: bysource
    napoleon_use_ivar: true
    nitpick_ignore_regex: [["py:.*", "(float|int|str|bool|tuple|dict|ValueError|TypeError|AssertionError|DataFrame|numpy.ndarray|collections.abc.*)"]]
