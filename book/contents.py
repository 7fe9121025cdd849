"""The site's navigation, which is read from the README's lists of lessons and of documents."""

import re

from book import ROOT, BookError, read

PAGES = ("notebooks/*.ipynb", "docs/**/*.md", "data/README.md")
# Files whose text is on the site under another name. The glossary's notebook copies its page.
SHOWN_AS = {"README.md": "index.md"} | {
    f"notebooks/{page.stem}.ipynb": f"docs/{page.name}"
    for page in ROOT.glob("docs/*.md")
    if (ROOT / "notebooks" / f"{page.stem}.ipynb").exists()
}
PART = re.compile(r"\*\*(Part .+?)\*\*")
LINK_TO_PAGE = re.compile(r"\]\(((?:notebooks|docs|data)/[^)#]+\.(?:ipynb|md))[)#]")


def contents() -> dict[str, list[str]]:
    """The pages under each heading of the navigation, in reading order. Each stands once."""
    headings: dict[str, str] = {}
    part = "Lessons"
    for row in re.findall(r"^\|.*", _section("Lessons"), re.MULTILINE):
        if title := PART.search(row):
            part = title[1]
        for page in _linked(row)[:1]:
            headings.setdefault(page, part)
    for page in _linked(_section("Documentation")):
        headings.setdefault(page, "Documentation")
    _check(set(headings))
    parts: dict[str, list[str]] = {}
    for page, heading in headings.items():
        parts.setdefault(heading, []).append(page)
    return parts


def toctree(caption: str, pages: list[str]) -> str:
    """One heading of the navigation, in the Markdown that Sphinx reads."""
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"])


def _linked(markdown: str) -> list[str]:
    return [SHOWN_AS.get(page, page) for page in LINK_TO_PAGE.findall(markdown)]


def _section(title: str) -> str:
    found = re.search(rf"^## {title}$(.*?)(?=^## |\Z)", read("README.md"), re.MULTILINE | re.DOTALL)
    if not found:
        raise BookError(f"README.md needs its heading '## {title}': the navigation is read there.")
    return found[1]


def _check(listed: set[str]) -> None:
    present = {path.relative_to(ROOT).as_posix() for kind in PAGES for path in ROOT.glob(kind)}
    if absent := sorted(listed - present):
        raise BookError(f"README.md lists pages that do not exist: {', '.join(absent)}.")
    if unlisted := sorted(present - listed - set(SHOWN_AS)):
        raise BookError(
            f"The navigation lacks {', '.join(unlisted)}. Give each a row in README.md: "
            "a notebook under its part in 'Lessons', and any other page under 'Documentation'."
        )
