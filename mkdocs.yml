# `mkdocs build` writes the manual to build/site, and `mkdocs serve` shows it.
site_name: majda-explorer
site_description: Viscous detonation waves in Majda's model, and their stability
site_dir: build/site
strict: true
watch: [explorer, notebooks]
exclude_docs: |
  *.py
  __pycache__/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - Home: index.md
      - A first ten minutes: start.md
  - Teaching:
      - The dashboard: dashboard.md
      - Lessons:
          - The eight lessons: lessons.md
          - lessons/1-tour.md
          - lessons/2-evans-function.md
          - lessons/3-bench.md
          - lessons/4-towards-cj.md
          - lessons/5-galloping.md
          - lessons/6-window-to-znd.md
          - lessons/7-your-own-ignition.md
          - lessons/8-rhythm.md
      - Serving a class: serving.md
  - Research:
      - Working in Python: python.md
      - Your own ignition function: ignition.md
      - Other fluxes and models: models.md
      - Studies: study.md
      - Trails and tables: files.md
      - The command line: cli.md
      - API reference: api.md
  - Mathematics:
      - The model: model.md
      - High-frequency bounds: bounds.md
      - Method: method.md
      - Checks on the verdict: checks.md
  - Findings:
      - Where waves are unstable: instability.md
      - The proofs: proof.md
      - Beside the paper: comparison.md
  - Maintaining:
      - The code: code.md
      - Other libraries: libraries.md
      - Performance: performance.md
      - This manual: manual.md

# The site asks no other host for anything. A web font or a `repo_url` would.
theme:
  name: material
  font: false
  icon:
    logo: material/fire
  favicon: favicon.svg
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: custom
      accent: deep orange
      toggle: {icon: material/weather-night, name: Switch to dark colours}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: custom
      accent: deep orange
      toggle: {icon: material/weather-sunny, name: Switch to light colours}
extra_css: [style.css]

markdown_extensions:
  - admonition
  - md_in_html
  - pymdownx.arithmatex:
      generic: true
      inline_syntax: [dollar]
      block_syntax: [dollar]
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # The same anchors as on GitHub, so that one link serves in both places.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

hooks:
  - docs/hooks/lessons.py
  - docs/hooks/mathml.py

plugins:
  - search:
      separator: '[\s\-–,.:=/()\[\]"]+'
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            members: false
            merge_init_into_class: true
            line_length: 72
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true
            docstring_section_style: list
