"""Fills a page template. Every value is escaped."""

from typing import Any

import jinja2


def render_page(template: str, **values: Any) -> bytes:
    from heurkit._report.chart import layout

    pages = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.globals["layout"] = layout
    return pages.get_template(template).render(**values).encode(errors="replace")
