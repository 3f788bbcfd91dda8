"""Tables as LaTeX that needs no package, and compiles both alone and through `\\input`."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from heurkit._report.panels import BETTER, WORSE, Table

_MOST_ROWS, _MOST_CHARACTERS, _MOST_FLOATS = 44, 110, 12
_OPENING = r"""% Written by heurkit. Compile this file alone, \input it, or copy a table.
% The tables take their rules from booktabs, where that is loaded.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\heurkitend{}
\else
  \documentclass{article}
  \IfFileExists{booktabs.sty}{\usepackage{booktabs}}{}
  \def\heurkitend{\end{document}}
  \begin{document}
\fi
\providecommand{\toprule}{\hline}
\providecommand{\midrule}{\hline}
\providecommand{\bottomrule}{\hline}
"""
_SPELLED = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*`"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': "''"},
    **{"±": r"$\pm$", "×": r"$\times$", "≤": r"$\le$", "≥": r"$\ge$", "°": r"$^\circ$"},
    **{BETTER: r"$\bigtriangleup$", WORSE: r"$\bigtriangledown$", "…": r"\dots{}"},
    **{"–": "--", "—": "---", "−": "$-$", "‘": "`", "’": "'", "“": "``", "”": "''"},
    **{letter: f"\\{name}{{}}" for letter, name in zip("øØłŁı", "oOlLi", strict=True)},
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_NUMBER = re.compile(r"([-+]?[\d.]+)(?:e([-+]\d+))?(?=[ *]|$)")


def document(tables: Sequence[Table]) -> bytes:
    parts = [_OPENING]
    for number, text in enumerate((one for table in tables for one in _floats(table)), 1):
        parts.append(text + "\\clearpage\n" * (number % _MOST_FLOATS == 0))
    return "\n".join([*parts, "\\heurkitend\n"]).encode()


def escaped(text: str) -> str:
    """Escape text for LaTeX. A character that pdfLaTeX lacks is written as its code point."""
    spelled = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return re.sub(r"-(?=-)", "-{}", spelled) if "--" in text else spelled


def _character(character: str) -> str:
    if character in _SPELLED:
        return _SPELLED[character]
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return character
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.lower() if character.islower() else name.title()}$"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[U+{ord(character):04X}]}}"


def _figure(cell: str) -> str:
    """Typeset a numeric cell, with a true minus sign and a power of ten."""
    if not (number := _NUMBER.match(cell)):
        return escaped(cell)
    power = rf" \cdot 10^{{{int(number[2])}}}" if number[2] else ""
    return f"${number[1]}{power}${escaped(cell[number.end() :])}"


def _floats(table: Table) -> Iterator[str]:
    """A table's LaTeX floats: several if it is too long or too wide for a page."""
    caption = escaped(f"{table.title}. {table.note}".strip())
    for columns in _column_groups(table):
        for first in range(0, len(table.rows), _MOST_ROWS):
            lines = [
                " & ".join((escaped if i in table.texts else _figure)(row[i]) for i in columns)
                for row in (table.columns, *table.rows[first : first + _MOST_ROWS])
            ]
            alignment = "".join("l" if column in table.texts else "r" for column in columns)
            yield "\n".join(
                [
                    r"\begin{table}[htbp]",
                    rf"\caption{{{caption}}}",
                    r"\smallskip\footnotesize\setlength{\tabcolsep}{3pt}",
                    rf"\centerline{{\begin{{tabular}}{{{alignment}}}",
                    *(r"\toprule", rf"{lines[0]} \\", r"\midrule"),
                    *(rf"{line} \\" for line in lines[1:]),
                    *(r"\bottomrule", r"\end{tabular}}", "\\end{table}\n"),
                ]
            )
            caption = escaped(f"{table.title}, continued.")


def _column_groups(table: Table) -> list[list[int]]:
    """Split the columns into groups that fit a page. Each repeats the first column."""
    widths = [2 + max(map(len, cells)) for cells in zip(table.columns, *table.rows, strict=True)]
    groups = [[0]]
    for column in range(1, len(widths)):
        if groups[-1][1:] and sum(widths[i] for i in (*groups[-1], column)) > _MOST_CHARACTERS:
            groups.append([0])
        groups[-1].append(column)
    return groups
