# The manual as a searchable site. `scripts/manual` builds and checks it.
site_name: synth
site_dir: target/site
strict: true
hooks: [scripts/manual_hooks.py]

theme:
  name: readthedocs
  # Highlighting would be loaded from another host.
  highlightjs: false
  navigation_depth: 3
  # Otherwise the sidebar scrolls its search box out of sight.
  sticky_navigation: false
extra_css: [site.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Contents: index.md
  - Learn:
      - installing.md
      - Tutorial: tutorial.md
      - modelling.md
      - flashing.md
      - editors.md
      - Rules and goals: goals.md
  - Reference:
      - tasks.md
      - language.md
      - explain.md
      - facts.md
      - patterns.md
      - robot-toml.md
      - motors.md
      - drive-base.md
      - sensors.md
      - sound-and-display.md
      - SPIKE and Technic hubs: hubs.md
      - bindings.md
      - simulator.md
      - scenarios.md
      - worlds.md
      - ci.md
      - commands.md
      - json.md
      - firmware.md
      - migrating.md
      - export.md
      - library.md
      - CHANGELOG.md
  - Internals:
      - What is proven: guarantees.md
      - emulation.md
      - benchmarks.md
      - paper.md
      - formats.md
      - ARCHITECTURE.md
      - CONTRIBUTING.md
