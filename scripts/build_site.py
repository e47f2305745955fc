"""Turn the tutorials into a static course whose widgets need no Python and no network.

``python scripts/build_site.py FOLDER [NOTEBOOK ...]`` runs all the tutorials by default. The pages
of the manual that they link to come along.
"""

import html
import os
import re
import shutil
import sys
from pathlib import Path

import mistune
import nbformat
from latex2mathml.converter import convert
from nbclient import NotebookClient
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from run_notebooks import ROOT, WIDGET_VIEW, check, use_this_python

STYLE = (Path(__file__).parent / "site.css").read_text(encoding="utf-8")
PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
<script>
addEventListener("message", ({{ source, data }}) => {{
  for (const frame of document.querySelectorAll("iframe"))
    if (frame.contentWindow === source) frame.style.height = `${{Number(data.pqserHeight) + 2}}px`;
}});
</script>
</head>
<body>
<nav><a href="{home}">Spectral seriation</a>{aside}</nav>
{body}
</body>
</html>
"""
# Runs before a tutorial's cells, and writes each widget as its cell has shown it.
EXPORT = """
def _export(cell):
    if type(cell.result).__module__.startswith("pqser_widgets.widgets"):
        cell.result.to_html({stem!r} + f"-{{cell.execution_count}}.html")

get_ipython().events.register("post_run_cell", _export)
"""


def code(text, language="python"):
    return highlight(text, get_lexer_by_name(language), HtmlFormatter(cssclass="code"))


class Renderer(mistune.HTMLRenderer):
    """Markdown with its mathematics as MathML, and headings that a link can name."""

    def heading(self, text, level, **attributes):
        name = re.sub(r"<.*?>|&\w+;|[^\w -]", "", text).lower().replace(" ", "-")
        return f'<h{level} id="{name}">{text}</h{level}>\n'

    def block_code(self, text, info=None):
        return code(text, "python" if info in ("python", "pycon") else "text")

    def inline_math(self, text):
        return convert(text)

    def block_math(self, text):
        return convert(text, display="block")


_markdown = mistune.create_markdown(renderer=Renderer(escape=False), plugins=["math", "table"])


def markdown(text):
    return _markdown(re.sub(r"^\$\$(.+?)\$\$$", r"$$\n\1\n$$", text, flags=re.M))


class Site:
    """It has the repository's own layout, so that relative links stay as they are."""

    def __init__(self, folder, tutorials):
        self.folder, self.tutorials, self._published = folder, tutorials, set(tutorials)

    def build(self):
        items = []
        for path in self.tutorials:
            cells = self._executed(path)
            title = cells[0].source.splitlines()[0].lstrip("# ")
            body = "\n".join(self._cell(cell, path) for cell in cells)
            aside = (
                "<span>The widgets here need no Python. To change data or run cells, take "
                f'<a href="{path.name}" download>the notebook</a>.</span>'
            )
            self._write(path, title, body, aside)
            for file in path, *path.parent.glob("*.csv"):
                shutil.copy(file, self._place(file))
            question = re.search(r"\*\*(.*?\?)\*\*", cells[0].source, re.S)
            link = f'<a href="{path.relative_to(ROOT).as_posix()}">{html.escape(title)}</a>'
            items.append(f"<li>{link}{markdown(question[1] if question else '')}</li>")
        lead = "<h1>Spectral seriation</h1><p>A short course, with pictures to click.</p>"
        body = f'{lead}<ul class="course">{"".join(items)}</ul>'
        self._write(ROOT / "index", "Spectral seriation", body)

    def _place(self, path):
        place = self.folder / path.relative_to(ROOT)
        place.parent.mkdir(parents=True, exist_ok=True)
        return place

    def _executed(self, path):
        notebook = nbformat.read(path, 4)
        stem = str(self._place(path).with_suffix(""))
        notebook.cells.insert(0, nbformat.v4.new_code_cell(EXPORT.format(stem=stem)))
        resources = {"metadata": {"path": path.parent}}
        options = {"store_widget_state": False, "coalesce_streams": True, "resources": resources}
        NotebookClient(notebook, timeout=300, **options).execute()
        return notebook.cells[1:]

    def _cell(self, cell, path):
        if cell.cell_type == "markdown":
            return markdown(cell.source)
        parts = [code(cell.source)]
        for output in cell.outputs:
            check(output, cell.id)
            data = output.get("data", {})
            text = html.escape(output.get("text") or data.get("text/plain", ""))
            if WIDGET_VIEW in data:
                file = f"{path.stem}-{cell.execution_count}.html"
                parts.append(f'<iframe src="{file}" title="{text}" loading="lazy"></iframe>')
            elif "image/png" in data:
                parts.append(f'<img src="data:image/png;base64,{data["image/png"]}" alt="{text}">')
            elif "text/html" in data:
                parts.append(f'<div class="output">{data["text/html"]}</div>')
            elif text:
                parts.append(f'<pre class="output">{text}</pre>')
        return "\n".join(parts)

    def _write(self, path, title, body, aside=""):
        def followed(match):
            attribute, address = match.groups()
            target = (path.parent / address).resolve()
            if not target.is_file():
                return match[0]
            self._publish(target, is_page := attribute == "href")
            return f'href="{os.path.splitext(address)[0]}.html' if is_page else match[0]

        body = re.sub(r'\b(href|src|srcset)="(?!\w+:)([^"#]+)', followed, body)
        home = Path(os.path.relpath(ROOT / "index.html", path.parent)).as_posix()
        page = PAGE.format(title=html.escape(title), style=STYLE, home=home, aside=aside, body=body)
        self._place(path).with_suffix(".html").write_text(page, encoding="utf-8")

    def _publish(self, path, is_page):
        if path in self._published or path.suffix == ".ipynb":
            return
        self._published.add(path)
        if not is_page:
            shutil.copy(path, self._place(path))
            return
        text = path.read_text(encoding="utf-8")
        self._write(path, path.name, markdown(text) if path.suffix == ".md" else code(text))


def main(folder, *names):
    use_this_python()
    tutorials = [Path(name).resolve() for name in names]
    Site(Path(folder).resolve(), tutorials or sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))).build()
    print(f"Open {Path(folder, 'index.html')}")


if __name__ == "__main__":
    main(*sys.argv[1:] or ["site"])
