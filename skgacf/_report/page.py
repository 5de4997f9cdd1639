"""The report as HTML that loads nothing from elsewhere. All text passes through ``escape``."""

import base64
from html import escape

import pandas as pd

from skgacf._report.findings import Findings
from skgacf._report.sections import Section, axes_label, sections, summary

_STYLE = """
.skgacf { font: 15px/1.45 system-ui, sans-serif; max-width: 76em; margin: 1em auto; padding: 0 1em }
.skgacf h1 { font-size: 1.5em; margin-bottom: 0; overflow-wrap: anywhere }
.skgacf h2 { font-size: 1.1em; margin: 1em 0 .3em }
.skgacf p { margin: .25em 0 }
.skgacf img { max-width: 100%; margin-top: 1em }
.skgacf .sections { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(22em, 100%), 1fr)); gap: 0 2.5em }
.skgacf .sections.wide { display: flex; flex-wrap: wrap }
.skgacf .sections.wide p { max-width: 32em }
.skgacf section { overflow-x: auto; max-width: 100% }
.skgacf table { border-collapse: collapse; font-variant-numeric: tabular-nums }
.skgacf th, .skgacf td { padding: .1em .6em; text-align: right; white-space: nowrap }
.skgacf thead th { border-bottom: 1px solid #888 }
.skgacf .significant { font-weight: bold; background: #56B4E940 }
.skgacf .corner { outline: 2px solid #D55E00; outline-offset: -2px }
"""


def _cell(text: str) -> str:
    classes = " ".join(name for name, mark in (("significant", "*"), ("corner", "[")) if mark in text)
    return f'<td class="{classes}">{escape(text)}</td>' if classes else f"<td>{escape(text)}</td>"


def _table(table: pd.DataFrame) -> str:
    head = "".join(f"<th>{escape(str(label))}</th>" for label in (axes_label(table), *table.columns))
    rows = (
        f"<tr><th>{escape(str(label))}</th>{''.join(map(_cell, cells))}</tr>" for label, *cells in table.itertuples()
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def _section(section: Section) -> str:
    lines = "".join(f"<p>{escape(line)}</p>" for line in section.lines)
    table = "" if section.table is None else _table(section.table)
    return f"<section><h2>{escape(section.title)}</h2>{lines}{table}</section>\n"


def fragment(found: Findings, png: bytes | None) -> str:
    """The report as one element, for a notebook."""
    advice, *others = sections(found)
    above, below = (
        "".join(_section(section) for section in others if section.is_evidence == kind) for kind in (False, True)
    )
    picture = ""
    if png is not None:
        source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
        picture = f'<img alt="The series, its correlations, and the likely orders" src="{source}">'
    return (
        f'<div class="skgacf"><style>{_STYLE}</style>\n<h1>{escape(found.headline)}</h1>'
        f'<p>{escape(summary(found))}</p>\n{_section(advice)}<div class="sections">{above}</div>{picture}\n'
        f'<div class="sections wide">{below}</div></div>'
    )


def page(found: Findings, png: bytes | None) -> str:
    """The report as a whole document."""
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><title>{escape(found.headline)}</title>'
        f"</head>\n<body>{fragment(found, png)}</body></html>\n"
    )
