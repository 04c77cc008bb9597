"""Reading a written report without a browser, and text that would do harm as code."""

import html
import json
import re
from pathlib import Path

import polars as pl

RUN = """</script><script>window.harmed = 1</script><!-- '"\\ {{ 7 * 7 }} $run é"""
POLICY = """a.b[0]' + datum.x + "\\<img src=//host.invalid/x onerror="window.harmed = 1">"""
AREA = """<svg onload="window.harmed = 1">&amp; ]]>"""
PROJECTION = "__proto__"
PROJECTION_AS_FORMULA = "=1+1"
MANY_TFRS = (1.5, 2.0, 1.25, 3.0, 1.0, 2.5, 1.75)


class Page:
    def __init__(self, path: Path) -> None:
        self.source = path.read_text(encoding="utf-8")
        body, _, scripts = self.source.partition('<script type="application/json" id="charts">')
        self.markup = body.partition("</style>")[2]
        self.text = html.unescape(re.sub(r"<[^>]*>", "|", self.markup))
        self.charts = json.loads(scripts.partition("</script>")[0])
        titles = re.findall(r"<figcaption><h3>(.*?)</h3>", self.markup)
        self.titles = [html.unescape(title) for title in titles]

    def figures(self, title: str) -> list[dict]:
        pairs = zip(self.titles, self.charts["figures"], strict=True)
        return [figure for own, figure in pairs if own == title]

    def rows(self, title: str, at: int = 0) -> pl.DataFrame:
        return pl.DataFrame(self.figures(title)[at]["columns"])

    def series(self, title: str, label: str, at: int = 0) -> pl.DataFrame:
        labels = [style["label"] for style in self.figures(title)[at]["params"]["styles"]]
        return self.rows(title, at).filter(series=labels.index(label), is_bridge=0)
