# `make manual` fills build/manual, and builds the site from it.
site_name: spcrossfit
docs_dir: build/manual
site_dir: build/site
use_directory_urls: false

theme:
  name: material
  font: false
  palette: { primary: blue grey, accent: blue }
  features: [content.code.copy, content.tabs.link, navigation.footer, navigation.sections, toc.integrate]
extra_css: [site.css]

nav:
  - Home: README.md
  - Start:
      - docs/install.md
      - docs/first-analysis.md
      - Can I trust the interval?: docs/trust.md
  - Worked studies:
      - docs/trees.md
      - docs/fires.md
      - docs/cases.md
      - docs/images.md
  - Questions:
      - docs/answers.md
      - docs/maps.md
      - docs/models.md
      - docs/from-kppm-and-mgcv.md
      - docs/troubleshooting.md
      - docs/java.md
      - docs/spark.md
  - Reference:
      - docs/options.md
      - docs/data.md
      - reference/r.md
      - reference/python.md
      - Java reference: reference/java/index.html
      - CHANGELOG.md
  - Behind the numbers:
      - docs/method.md
      - docs/clustering.md
      - docs/papers.md
      - docs/validation.md
      - docs/performance.md
      - DEVELOPING.md
      - docs/bridge.md

validation:
  nav: { omitted_files: ignore }
  links: { anchors: warn, unrecognized_links: warn }

markdown_extensions:
  - attr_list
  - tables
  - toc: { permalink: true, toc_depth: 3 }
  - pymdownx.highlight: { pygments_lang_class: true }
  - pymdownx.superfences
  - pymdownx.tabbed: { alternate_style: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python-package/src]
          options:
            filters: ["!^_"]
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            docstring_section_style: list
            docstring_options: { returns_multiple_items: false, returns_named_value: false }
            show_bases: false
            show_overloads: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
