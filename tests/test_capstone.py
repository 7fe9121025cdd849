"""The capstone's brief: its code runs and shows what the text says, and its rubric adds up."""

import re

import pytest


@pytest.fixture(scope="module")
def brief(root):
    return (root / "docs/capstone.md").read_text(encoding="utf-8")


def test_the_code_runs_from_top_to_bottom(brief, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", brief, re.DOTALL)), names)
    passed = names["verdict"].groupby("protocol").causal.all()
    assert passed.to_dict() == {"causal": True, "published": False}
    control = names["control"].table("rmse")[1]
    assert control["published", "rebuilt"] < control["causal", "window"]
    assert control["causal", "rebuilt"] > control["causal", "window"]
    assert list((tmp_path / "capstone-outlook").glob("*.html"))


def test_the_rubric_adds_up(brief):
    rows = [re.findall(r"\| \*\*(\d+)\*\*", line) for line in brief.splitlines()]
    points = [[int(level) for level in row] for row in rows if row]
    assert all(full > partial > weak > 0 for full, partial, weak in points)
    assert f"The total is {sum(full for full, *_ in points)}." in brief


def test_the_checklist_still_has_ten_questions(brief, root):
    lesson = (root / "lessons/15-leakage-audit.py").read_text(encoding="utf-8")
    checklist = lesson.split("## A checklist for reading a paper")[1].split("## ")[0]
    assert checklist.count("? |") == 10 and "the ten questions" in brief
