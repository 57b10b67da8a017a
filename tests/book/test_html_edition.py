import re

from bs4 import BeautifulSoup

from tools.export_html import export


def test_the_static_edition_is_whole(tmp_path):
    export(tmp_path)
    pages = {
        path: BeautifulSoup(path.read_bytes(), "html.parser") for path in tmp_path.rglob("*.html")
    }
    chapters = [path for path in pages if path.parent.name == "notebooks"]
    contents = {tmp_path / link["href"] for link in pages[tmp_path / "index.html"]("a")}
    assert len(chapters) == 23
    assert contents == set(pages)
    for path, page in pages.items():
        for link in page(["a", "link"]):
            assert (path.parent / link["href"]).exists(), (path, link["href"])
    for path in chapters:
        page = pages[path]
        assert page("math")
        assert all(len(image["alt"]) > 20 for image in page("img"))
        assert page("img")
        for code in page(["pre", "code"]):
            code.decompose()
        assert not re.search(r"\$|\\[a-z]+", page.get_text()), path
