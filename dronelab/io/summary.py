"""How a record shows in a notebook."""

from collections.abc import Iterable
from html import escape

import pandas as pd


def summary_html(heading: str, table: pd.DataFrame, notes: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    body = f"<p><b>{escape(heading)}</b></p>{table.to_html(max_rows=12, border=0)}<ul>{items}</ul>"
    return f'<div class="mathjax_ignore">{body}</div>'  # a $ in a name is not mathematics
