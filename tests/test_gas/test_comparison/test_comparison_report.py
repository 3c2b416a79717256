"""A comparison's HTML page."""

from html.parser import HTMLParser

import gas


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags = set()
        self.sources = []
        self.text = ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_report_is_self_contained_and_names_stay_text():
    def method(seconds):
        return [1, 0], 1, True

    method.__name__ = r"<u>$\oops$"
    names = ["<script>alert(1)</script>", "a&amp;b"]
    problem = gas.Problem(gas.Polynomial({(0,): -1, (1,): 1}), variables=names, classical=method)
    page = Page(gas.compare(problem, seed=1).report("</title><b>"))
    assert not page.tags & {"script", "u", "b", "link"}
    assert all(source.startswith("data:") for source in page.sources)
    assert all(name in page.text for name in [*names, method.__name__, "</title><b>", "numpy"])
    assert f"gas-toolkit {gas.__version__}" in page.text
