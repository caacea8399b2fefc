"""A slider in a published page, and the faults that must stop a page from being published."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

RED, BLUE = (255, 0, 0), (0, 0, 255)


@pytest.fixture(scope="module")
def address(browser, build, slider_cell):
    run, page = build(slider_cell, slider_cell)
    assert run.returncode == 0, run.stdout
    return page.as_uri()


def seen(page):
    """The first figure's pixels, as the screen shows them."""
    image = page.get_by_alt_text("A level line.").first
    image.evaluate("image => image.decode()")
    return np.asarray(Image.open(io.BytesIO(image.screenshot())).convert("RGB")).astype(int)


def rows(pixels, rgb):
    return np.flatnonzero((abs(pixels - rgb).max(axis=2) < 40).any(axis=1))


def test_the_keyboard_moves_the_line_and_leaves_the_axes_still(visit, address, complaints):
    page = visit(address)
    slider, before = page.get_by_role("slider", name="Height").first, seen(page)
    expect(slider).to_have_attribute("aria-valuetext", "50 mm")
    slider.press("ArrowRight")
    expect(slider).to_have_attribute("aria-valuetext", "500 mm")
    expect(page.locator(".player output").first).to_have_text("500 mm")
    after = seen(page)
    assert rows(after, RED).max() < rows(before, RED).min()
    margin = before.shape[1] // 5  # the y axis, its ticks and its label
    assert np.array_equal(before[:, :margin], after[:, :margin])
    assert page.url == address and not complaints


def test_a_choice_changes_its_own_figure_and_no_other(visit, address):
    page = visit(address)
    page.get_by_role("radiogroup", name="Ink").first.get_by_label("red").press("ArrowRight")
    assert rows(seen(page), BLUE).size and not rows(seen(page), RED).size
    expect(page.get_by_label("red").last).to_be_checked()


def test_a_finger_drags_the_slider_on_a_dark_phone_and_nothing_jumps(visit, address):
    page = visit(address, width=360, has_touch=True, is_mobile=True, color_scheme="dark")
    slider, before = page.get_by_role("slider").first, seen(page)
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    touch = page.context.new_cdp_session(page)
    for kind, along in (("touchStart", 0.35), ("touchMove", 0.6), ("touchMove", 0.99)):
        point = {"x": box["x"] + along * box["width"], "y": box["y"] + box["height"] / 2}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(slider).to_have_attribute("aria-valuetext", "900 mm")
    assert slider.bounding_box() == box
    assert rows(seen(page), RED).max() < rows(before, RED).min()
    assert np.median(before) > 200  # black lettering still has a light ground


def test_a_position_that_raises_fails_the_build(build, slider_cell):
    run, _ = build(slider_cell.replace("[height, height]", "[height, 1 / (900 - height)]"))
    assert run.returncode != 0
    assert "at Height = 900 mm" in run.stdout


def test_a_warning_from_a_cell_fails_the_build(build):
    run, _ = build("import warnings\nwarnings.warn('doubtful')")
    assert run.returncode != 0
    assert "stderr was found" in run.stdout
