"""report.html and the matrix, as a reader meets them in Chromium."""

import base64
import os
import random
import re
import shutil

import numpy as np
import pytest
from msgspec.structs import replace
from playwright.sync_api import expect, sync_playwright

from glpoint.reference.commands import BACKGROUND
from glpoint.reference.rules import RULES
from glpoint.reports import crops, plots, png, summary
from glpoint.reports.bug import render_bug
from glpoint.reports.html import render_matrix, render_report
from glpoint.reports.results import (
    CaseResult,
    Cause,
    Crop,
    Example,
    Group,
    Miss,
    Outline,
    Series,
    load_results,
)

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
HOSTILE = "</script><!--\"'><img id=injected src=x onerror=window.injected=1>{{7*7}}\x1b\u202e"
LIT = (240, 160, 40, 255)
FAILING = "gl.aliased.failing"
SCENE, REPRODUCER = "name = 'é'\r\n</script>\n", "int main(void) { return 1; }\n"


def crop(width=7, height=5):
    """At (100, 200), with a pixel of each kind in its second row from the bottom."""
    actual, low, high = np.full((3, height, width, 4), BACKGROUND, np.uint8)
    low[1, 1:4], high[1, 1:4] = (239, 159, 39, 254), (241, 161, 41, 255)
    low[1, 5:7], high[1, 5:7] = (0, 0, 39, 0), (241, 161, 255, 255)
    actual[1, [1, 4, 5]] = LIT
    actual[1, 3] = (200, 160, 40, 0)
    return Crop(
        x=100,
        y=200,
        actual=png.encode(actual),
        ideal=png.encode(high),
        low=png.encode(low),
        high=png.encode(high),
        outlines=[Outline("square", 102.5, 201.5, 3)],
    )


def case(name, status="Pass", outcome=None, rule="aliased.width", **more):
    return CaseResult(name, rule, status, outcome or status, seconds=0, points=1, pixels=9, **more)


def failure(name, symptom="wrong size", count=1, words="3x3", picture=None, status="Fail", **more):
    miss = Miss("aliased.width", words, words, words)
    example = Example(miss, ["glPointSize(3)", words], picture or crop(), SCENE, REPRODUCER)
    group = Group("aliased.width", symptom, count, example=example)
    return case(name, status, "Fail", groups=[group], misses=[miss] * 2, **more)


@pytest.fixture(scope="module")
def real(quick_run):
    return load_results(quick_run)


@pytest.fixture(scope="module")
def results_of(real):
    def make(cases, **changes):
        available = {each.api: sum(other.api == each.api for other in cases) for each in cases}
        run = replace(real.run, **{"available": available, "planned": len(cases), **changes})
        return summary.summarize(real.driver, run, cases)

    return make


@pytest.fixture(scope="module")
def mixed(results_of):
    rows = [(2, 2, 2, 2), (3, 3, 3, 2), (200, 200, 200, 200)]
    cases = [
        failure(FAILING, count=9),
        failure("gl.aliased.listed", "off centre", status="ExpectedFail", known="an old bug"),
        case("gl.aliased.passing", series=Series("aliased", rows)),
        case("gles2.sprite.crashing", "Crash", rule="sprite.square", message="SEGV", log="a\nbye"),
        case("gles2.sprite.skipped", "Skip", rule="sprite.range", message="no sprites here"),
        case("gles2.sprite.unheard-of", rule="sprite.future"),
    ]
    return results_of(cases, baseline="mine.txt")


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium was found on PATH")
    with sync_playwright() as playwright:
        is_root = hasattr(os, "geteuid") and os.geteuid() == 0
        yield playwright.chromium.launch(
            executable_path=path, args=QUIET, chromium_sandbox=not is_root
        )


@pytest.fixture(scope="module")
def tab(browser):
    """One for all the tests, since opening a tab takes longer than most of them."""
    page, complaints = browser.new_page(offline=True), []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error.message))
    page.on(
        "request",
        lambda request: (
            request.url.startswith(("file:", "data:", "blob:")) or complaints.append(request.url)
        ),
    )
    return page, complaints


@pytest.fixture
def show(tab, tmp_path):
    """Opens a page. Any console message or network request fails the test."""
    page, complaints = tab
    complaints.clear()

    def open_page(html, fragment="", width=1280):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.html"
        path.write_text(html, encoding="utf-8")
        page.set_viewport_size({"width": width, "height": 900})
        page.goto(path.as_uri() + fragment)
        return page

    yield open_page
    assert not complaints


def row_of(page, name):
    return page.locator(f'[id="{name}"]')


def shown_cases(page):
    return page.evaluate("[...document.querySelectorAll('.case:not([hidden])')].map(c => c.id)")


def overflows_when_unfolded(page):
    return page.evaluate("""() => {
        for (const each of document.querySelectorAll("details")) each.open = true;
        return document.documentElement.scrollWidth > innerWidth;
    }""")


def test_a_real_run_shows_its_verdicts_rules_samples_and_plots(show, real):
    page = show(render_report(real))
    expect(page.locator("h1")).to_have_text(summary.headline(real))
    expect(page.locator("header")).to_contain_text(real.driver.renderer)
    for verdict in real.verdicts.values():
        expect(page.locator("header")).to_contain_text(verdict.text)
    assert sorted(shown_cases(page)) == [each.name for each in real.cases]
    rule = page.locator("[data-api=gl] .rule", has_text=RULES["aliased.width"].sentence)
    expect(rule).to_contain_text(RULES["aliased.width"].citation("gl"))
    assert rule.locator("img.sample").evaluate("image => image.naturalWidth") > 0
    plotted = {
        (each.api, series.plot)
        for each in real.cases
        for series in (each.series, *each.outliers)
        if series and series.rows
    }
    expect(page.locator(".chart")).to_have_count(len(plotted))
    page.set_viewport_size({"width": 380, "height": 800})
    assert not overflows_when_unfolded(page)


def test_the_first_screen_has_new_findings_first_and_each_shows_its_example(show, mixed):
    page = show(render_report(replace(mixed, findings=mixed.findings[::-1])))
    expect(page.locator(".index .badge")).to_have_text(["✕ New", "✕ New", "◆ Known"])
    expect(page.locator(".index a").last).to_be_in_viewport()
    expect(page.locator(".finding:visible .log")).to_have_text("a\nbye")
    page.locator(".index a").last.click()
    expect(page.locator(".finding:visible")).to_contain_text("in the baseline: an old bug")
    expect(page.locator(".finding:visible .readout")).to_contain_text("x 102, y 201: missing")


def test_known_failures_and_partial_runs_are_not_called_conformance(show, results_of):
    known = failure(FAILING, status="ExpectedFail", known="an old bug")
    results = results_of([known], available={"gl": 9}, planned=5, complete=False, stopped="Ctrl-C")
    for html in (render_report(results), render_matrix([("one", results, "")])):
        page = show(html)
        expect(page.locator("main")).to_contain_text("The driver does not conform.")
        expect(page.locator(".caveats li")).to_have_text(summary.caveats(results))


def test_crashes_skips_and_unknown_rules_explain_themselves(show, mixed):
    page = show(render_report(mixed))
    expect(row_of(page, "gles2.sprite.crashing")).to_contain_text(re.compile("SEGV.*bye", re.S))
    expect(row_of(page, "gles2.sprite.skipped")).to_contain_text("no sprites here")
    expect(page.locator(".rule", has_text="sprite.future")).to_contain_text("lacks this rule")


def test_filters_and_search_combine(show, mixed):
    page = show(render_report(mixed))
    page.click("button[data-grade=fail]")
    page.click("button[data-grade=skip]")
    assert shown_cases(page) == [FAILING, "gles2.sprite.skipped"]
    expect(row_of(page, FAILING)).to_be_visible()
    page.select_option("#api", "gles2")
    assert shown_cases(page) == ["gles2.sprite.skipped"]
    page.click("#clear")
    page.fill("#search", "OLD nearest")
    assert shown_cases(page) == ["gl.aliased.listed"]
    expect(page.locator("#shown")).to_have_text("1 of 6 cases")
    page.click(".counts [data-grade=crash]")
    assert shown_cases(page) == ["gles2.sprite.crashing"]


def test_a_link_reaches_a_case_that_is_folded_or_filtered_out(show, mixed):
    page = show(render_report(mixed), "#gles2.sprite.crashing")
    expect(row_of(page, "gles2.sprite.crashing").locator(".log")).to_be_in_viewport()
    for _ in range(2):  # the second time, the address does not change
        page.fill("#search", "nothing has this")
        page.locator(".finding .links a", has_text=FAILING).click()
        expect(row_of(page, FAILING).locator(".viewer")).to_be_in_viewport()


def test_hovering_gives_the_exact_values_in_window_coordinates(show, mixed):
    page = show(render_report(mixed), f"#{FAILING}")
    viewer = row_of(page, FAILING).locator(".viewer")
    expect(viewer.locator(".cursor")).to_have_count(3)
    must, may = "239..241, 159..161, 39..41, 254..255", "0..241, 0..161, 39..255, 0..255"
    pixels = [
        ("rightly unlit", BACKGROUND, "0, 0, 255, 0"),
        ("rightly lit", LIT, must),
        ("missing", BACKGROUND, must),
        ("wrong value", (200, 160, 40, 0), must),
        ("extra", LIT, "0, 0, 255, 0"),
        ("either way, lit", LIT, may),
        ("either way, unlit", BACKGROUND, may),
    ]
    for column, (mark, actual, allowed) in enumerate(pixels):
        box = viewer.locator("img").nth(column % 3).bounding_box()
        cell = box["width"] / 7
        page.mouse.move(box["x"] + (column + 0.5) * cell, box["y"] + box["height"] - 1.5 * cell)
        expect(viewer.locator(".readout")).to_contain_text(
            f"x {100 + column}, y 201: {mark} actual RGBA {tuple(actual)} allowed ({allowed})"
        )
    expect(viewer.locator("[fill^='url(#glyph-']")).to_have_count(5)
    outline = viewer.locator(".ideal rect").last.evaluate("""shape => {
        const { left, bottom } = shape.getBoundingClientRect();
        const corner = new DOMPoint(left, bottom);
        const { x, y } = corner.matrixTransform(shape.ownerSVGElement.getScreenCTM().inverse());
        return [x, y];
    }""")
    assert outline == pytest.approx([1, 5], abs=0.1)


def test_the_keyboard_reaches_cases_pixels_and_search(show, results_of):
    cases = [failure(FAILING, picture=crop(60, 50)), failure("gl.aliased.second")]
    page = show(render_report(results_of(cases)))
    for key, name in [("j", FAILING), ("j", "gl.aliased.second"), ("k", FAILING)]:
        page.keyboard.press(key)
        expect(row_of(page, name).locator("summary")).to_be_focused()
    viewer = row_of(page, FAILING).locator(".viewer")
    expect(viewer.locator(".zoom")).to_have_attribute("aria-pressed", "true")
    viewer.focus()
    steps = [("n", 103, 201), ("ArrowUp", 103, 202), ("Shift+ArrowLeft", 100, 202), ("z", 100, 202)]
    for key, x, y in steps:
        page.keyboard.press(key)
        expect(viewer.locator(".readout")).to_contain_text(f"x {x}, y {y}:")
    expect(viewer.locator(".zoom")).to_have_attribute("aria-pressed", "false")
    page.keyboard.type("/second")
    assert shown_cases(page) == ["gl.aliased.second"]
    page.keyboard.press("Escape")
    assert len(shown_cases(page)) == 2


def test_downloads_are_exact_and_named_after_the_case(show, mixed):
    page = show(render_report(mixed), f"#{FAILING}")
    for suffix, content in [("toml", SCENE), ("c", REPRODUCER)]:
        with page.expect_download() as started:
            row_of(page, FAILING).locator(f"[data-suffix={suffix}]").click()
        assert started.value.suggested_filename == f"{FAILING}.{suffix}"
        assert started.value.path().read_bytes() == content.encode()


def test_a_findings_button_saves_its_bug_report(show, mixed):
    page = show(render_report(mixed), "#finding-2")
    with page.expect_download() as started:
        page.locator("#finding-2 [data-suffix=md]").click()
    assert started.value.suggested_filename == "finding-2.md"
    assert started.value.path().read_bytes().decode() == render_bug(mixed, mixed.findings[1])


@pytest.mark.parametrize("width", [400, 1280])
def test_a_long_title_is_not_cut_off(show, mixed, width):
    long = replace(mixed.findings[0], title="Points are wrong, only with " + "a long clause, " * 15)
    title = show(render_report(replace(mixed, findings=[long])), width=width).locator(
        ".index .title"
    )
    assert title.evaluate("each => each.scrollWidth <= each.clientWidth")
    assert title.bounding_box()["height"] > 30


def test_the_theme_follows_the_system_until_it_is_switched(show, mixed):
    page = show(render_report(mixed))

    def is_dark():
        color = page.evaluate("getComputedStyle(document.body).backgroundColor")
        return int(re.findall(r"\d+", color)[0]) < 128

    page.emulate_media(color_scheme="dark")
    assert is_dark()
    page.click("#theme")
    assert not is_dark()
    page.emulate_media(color_scheme="light")


def test_pictures_show_without_javascript(browser, mixed):
    page = browser.new_page(java_script_enabled=False, offline=True)
    page.set_content(render_report(replace(mixed, findings=mixed.findings[::2])))
    images = page.locator("#finding-1 img:visible")
    assert images.evaluate_all("all => all.map(image => image.naturalWidth)") == [7, 7, 7]
    page.close()


def test_hostile_strings_stay_text(show, results_of):
    words = HOSTILE + "w" * 300
    bad = failure(FAILING, words, words=words, message=words, known=words, log=words)
    bad.groups[0].causes = [Cause("odd", words, {words: (0, 1)})]
    results = results_of([bad], baseline=words, started=words, stopped=words, complete=False)
    strings = ("name", "argument", "platform", "opened", "vendor", "renderer", "version", "notice")
    results.driver = replace(
        results.driver,
        **dict.fromkeys(strings, words),
        apis={"gl": replace(results.driver.apis["gl"], title=words, renderer=words, version=words)},
        missing={"gles1": words},
    )
    results.glpoint = results.verdicts["gl"].text = words
    runs = [(words, results, link) for link in ("javascript:injected=1", "//elsewhere/", HOSTILE)]
    for html in (render_report(results), render_matrix(runs)):
        assert "\x1b" not in html and "\u202e" not in html
        assert "default-src 'none'" in html
        page = show(html, width=380)
        expect(page.locator("main")).to_contain_text(HOSTILE[:-2])
        assert page.evaluate("window.injected") is None
        places = page.evaluate("[...document.links].map(link => link.protocol + link.host)")
        assert set(places) == {"file:"}
        assert not overflows_when_unfolded(page)


def test_a_name_that_is_not_a_case_name_names_no_download(results_of):
    results = results_of([failure("gl.aliased./../x")])
    assert set(re.findall('data-name="(.*?)"', render_report(results))) == {"case", "finding-1"}


def test_a_damaged_picture_costs_only_itself(results_of):
    for damage in (b"not a picture", crop(8, 8).low):
        bad = failure(FAILING, picture=replace(crop(), low=damage), sample=Crop(0, 0, damage))
        assert "cannot be read" in render_report(results_of([bad]))


def test_lit_pixels_show_whatever_their_alpha():
    row = [BACKGROUND, (0, 0, 0, 0), (0, 0, 0, 255), *((*LIT[:3], a) for a in (0, 64, 128, 255))]
    picture = crops.sample_picture(Crop(0, 0, png.encode(np.array([row], np.uint8))))
    shown = np.array(png.load(base64.b64decode(picture)), int)[0, :, :3]
    assert (np.abs(shown[1:] - shown[0]).max(axis=1) > 30).all()
    assert (np.diff(shown[3:, 0]) > 20).all()
    assert tuple(shown[-1]) == LIT[:3]


def test_one_pixel_of_error_shows_beside_a_large_one():
    rows = [(200, 200, 200, 200), (201, 201, 201, 200), (255, 255, 255, 0), (1e30, 255, 255, 255)]
    [chart] = plots.charts([case(FAILING, series=Series("aliased", rows))])
    heights = {
        kind: [int(y) for y in re.findall(r"M\d+ (\d+)", path)]
        for kind, path in chart.panels[1].paths.items()
    }
    assert chart.outside == 2
    assert min(heights["outside"]) - max(heights["inside"]) >= 10


@pytest.mark.parametrize("row", [(0, 0, 0, 0), (-5, -1, -3, -2), (1e40, -1e40, 1e40, -1e40)])
@pytest.mark.parametrize("plot", ["aliased", "distance", "coverage"])
def test_any_numbers_can_be_plotted(plot, row):
    assert plots.charts([case(FAILING, series=Series(plot, [row]))])


@pytest.mark.parametrize(("count", "length"), [(800, 10), (250, 6000)])
def test_the_page_stays_small_when_every_case_has_its_own_finding(results_of, count, length):
    picture, words = crop(), "<" * length
    noise = random.Random(0).randbytes(4000).hex()
    cases = [
        failure(f"gl.aliased.n{n}", f"{n}{words}", 1, words, picture, message=words, log=words)
        for n in range(count)
    ]
    for each in cases:
        each.groups[0].example.reproducer = noise
    results = results_of(cases)
    html = render_report(results)
    assert len(html.encode()) < 5_000_000
    assert html.count('class="case"') == html.count('<article class="finding') == count
    kept = html.partition('id="rules"')[2].count('class="example"')
    assert kept and f"leaves out {count - kept:,} examples of {count}" in html
    assert len(render_matrix([("run", results, "report.html")] * 8).encode()) < 5_000_000


def test_each_finding_keeps_its_worst_example_before_any_keeps_a_second(results_of):
    cases = [failure(f"gl.aliased.n{n}", "common", count=n + 1) for n in range(12)]
    cases.append(failure("gl.aliased.rare", "rare"))
    noise = random.Random(0).randbytes(400_000).hex()
    for each in cases:
        each.groups[0].example.reproducer = noise
    kept = set(re.findall('data-name="gl.aliased.(.*?)"', render_report(results_of(cases))))
    assert {"n11", "rare"} <= kept and "n0" not in kept


def test_the_matrix_shows_differences_and_the_cases_behind_a_cell(show, results_of):
    alike = case("gl.smooth.alike", rule="smooth.disc")
    good = results_of([case(FAILING), alike, case("gles2.sprite.alone", rule="sprite.square")])
    bad = results_of([failure(FAILING), alike, replace(alike, name="gl.smooth.further")])
    page = show(render_matrix([("good", good, ""), ("bad", bad, "my%20driver/report.html")]))
    expect(page.locator("#gles2 td").last).to_contain_text("Not run")
    expect(page.locator("tbody tr:visible")).to_have_count(3)
    page.get_by_label("Only differences").check()
    row = page.locator("tbody tr:visible")
    expect(row.locator("summary .badge")).to_have_text(["✓ Pass", "✕ Fail"])
    row.locator("summary").last.click()
    expect(row.locator("a:visible")).to_have_attribute("href", f"my%20driver/report.html#{FAILING}")
    page.keyboard.type("d/smooth.disc")
    expect(row.locator("th")).to_contain_text("smooth.disc")
