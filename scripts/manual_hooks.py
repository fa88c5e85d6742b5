"""Hooks for MkDocs, which make a site of pages that are written to be read in the repository."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT_PAGES = ("ARCHITECTURE.md", "CHANGELOG.md", "CONTRIBUTING.md")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    root = Path(config.docs_dir).parent
    for name in ROOT_PAGES:
        text = (root / name).read_text(encoding="utf-8")
        files.append(File.generated(config, name, content=text))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    """In the site, all pages lie side by side, and code in a table needs no escaped bars."""
    markdown = markdown.replace("](docs/", "](").replace("](../", "](")
    lines = markdown.split("\n")
    return "\n".join(line.replace("\\|", "|") if line.startswith("|") else line for line in lines)
