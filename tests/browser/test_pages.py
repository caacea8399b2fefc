"""Every page of the built book, from the disk and from a subpath of a web server."""

import json
import threading
from collections import Counter
from functools import cache
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import pytest
from built import PAGES, each_page, parsed
from in_page import A4_TEXT, CUT_OFF, DEAD_CONTROLS, FAINT_LINKS, STRAY_NOTES, UNFOLD, UNREAD_MATHS
from playwright.sync_api import expect

SUBPATH = "/courses/slots"


@pytest.fixture(scope="module", params=["file", "subpath"])
def base(request, site):
    """The address of the book's folder."""
    if request.param == "file":
        yield site.as_uri()
        return

    class Handler(SimpleHTTPRequestHandler):
        def __init__(self, *arguments):
            super().__init__(*arguments, directory=site)

        def translate_path(self, path):
            inside = path.startswith(SUBPATH + "/")
            return super().translate_path(path.removeprefix(SUBPATH) if inside else "/nowhere")

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{SUBPATH}"
        server.shutdown()


@cache
def anchors(path):
    return {tag["id"] for tag in parsed(path).select("[id]")}


@each_page
def test_a_page_works_on_a_desk_on_a_phone_and_on_paper(visit, base, name, complaints):
    """Loading is the slow part, so each load serves every check, and each address one look."""
    dark = base.startswith("http")
    page = visit(f"{base}/{name}.html", color_scheme="dark" if dark else "light")
    assert page.evaluate(UNREAD_MATHS) == []
    assert page.evaluate(DEAD_CONTROLS) == []
    page.evaluate(UNFOLD)
    assert page.evaluate(FAINT_LINKS) == []
    assert page.evaluate(STRAY_NOTES) == []
    page.set_viewport_size({"width": 360 if dark else 1000, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    assert page.evaluate(STRAY_NOTES) == []
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_TEXT, "height": 900})
    assert page.evaluate(CUT_OFF) == []
    assert complaints == []


@each_page
def test_every_link_within_the_book_has_its_target(site, name):
    here, broken = site / f"{name}.html", []
    for tag in parsed(here).select("a[href], link[href], [src]"):
        link = urlsplit(tag.get("href") or tag.get("src") or "")
        if link.scheme:
            continue
        target = (here.parent / unquote(link.path)).resolve() if link.path else here
        if not target.is_file() or link.fragment and unquote(link.fragment) not in anchors(target):
            broken.append(link.geturl())
    assert broken == []


@each_page
def test_a_page_shows_nothing_stray(site, name):
    article = parsed(site / f"{name}.html").article
    stray = article.select(
        ".stderr, .traceback, .output.text_plain, .problematic, script[type*=widget-view]"
    )
    assert [tag.text[:80] for tag in stray] == []
    assert not [tag.text for tag in article.select(".output") if "%|" in tag.text]  # a progress bar
    verbatim = {"pre", "code", "script"}
    prose = [
        text
        for text in article.find_all(string=True)
        if not any(tag.name in verbatim or "math" in tag.get("class", []) for tag in text.parents)
    ]
    assert [text for text in prose if "$" in text or ":::" in text] == []  # markup left unread


@each_page
def test_every_picture_has_alt_text(site, name):
    images = parsed(site / f"{name}.html").article.select("img")
    # Where none is given, Sphinx writes the file's name.
    assert [i["src"][:60] for i in images if i.get("alt", "") in ("", i["src"])] == []


@each_page
def test_a_page_weighs_under_four_megabytes(site, name):
    path = site / f"{name}.html"
    sources = {image["src"] for image in parsed(path).article.select("img")}
    files = [path, *(path.parent / src for src in sources if not src.startswith("data:"))]
    assert sum(file.stat().st_size for file in files) < 4e6


def test_a_wide_maths_font_on_the_readers_machine_does_not_widen_the_page(visit, site):
    """Only the unseen MathML for screen readers uses that font."""
    page = visit((site / "book/11-ports.html").as_uri(), width=1000)
    page.add_style_tag(content="mjx-assistive-mml math { font-size: 400% }")
    assert page.locator("article p mjx-assistive-mml math").first.is_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 1000


def test_a_folded_cell_says_whether_it_holds_checks(site):
    folds = parsed(site / "book/04-cavity.html").article
    assert folds.select_one(".tag_hide-cell summary .collapsed").text == "Show the checks"
    assert folds.select_one(".tag_hide-input summary .collapsed").text == "Show the code"


def test_no_label_is_used_on_two_pages(site):
    """Sphinx misses this when it reads the two pages in different processes."""
    labelled = "[id^=equation-], [id^=fig-], [id^=ex-], [id^=sec-]"
    ids = Counter(t["id"] for name in PAGES for t in parsed(site / f"{name}.html").select(labelled))
    assert ids and [label for label, count in ids.items() if count > 1] == []


def test_the_top_index_leads_to_the_first_page(visit, base):
    page = visit("about:blank")
    page.goto(f"{base}/index.html", wait_until="commit")
    expect(page).to_have_url(f"{base}/{PAGES[0]}.html", timeout=30_000)


def test_search_finds_the_chapter_on_the_cavity(visit, base, complaints):
    page = visit(f"{base}/{PAGES[0]}.html")
    page.keyboard.press("Control+k")
    page.keyboard.type("cavity\n")
    page.locator("#search-results a[href*='04-cavity']").first.click()
    page.wait_for_url("**/04-cavity.html*")
    assert complaints == []


def test_an_equation_link_leads_to_the_equation_of_that_number_in_another_chapter(
    visit, base, site
):
    selector = "article p > a[href*='.html#equation-']"
    name = next(name for name in PAGES if parsed(site / f"{name}.html").select(selector))
    page = visit(f"{base}/{name}.html")
    page.evaluate(UNFOLD)
    link = page.locator(selector).first
    number = link.inner_text()
    link.press("Enter")  # a click can miss while the page still settles
    expect(page.locator(":target .eqno")).to_contain_text(number)


def test_a_chapter_downloads_as_its_readers_notebook(visit, base, site):
    page = visit(f"{base}/book/04-cavity.html")
    page.get_by_label("Download", exact=True).click()
    with page.expect_download() as download:
        page.locator("a.btn-download-source-button").click()
    assert download.value.suggested_filename == "04-cavity.ipynb"
    source = (site / "notebooks/04-cavity.ipynb").read_bytes()
    assert json.loads(download.value.path().read_bytes()) == json.loads(source)
