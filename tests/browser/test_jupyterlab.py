"""The cell that makes a player in the book makes a live slider in JupyterLab."""

import json
import os
import secrets
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

PATIENCE = 120  # seconds; a busy machine is slow to start a server and a kernel


@pytest.fixture
def lab(browser, tmp_path, write_notebook, slider_cell):
    """The address of a notebook in a JupyterLab of its own, on the loopback address."""
    write_notebook(tmp_path / "live.ipynb", slider_cell, "fig = ax = None\nprint('all', 'run')")
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    token, log = secrets.token_hex(), tmp_path / "log"
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--ip=127.0.0.1", "--port=0"),
        *("--allow-root", "--expose-app-in-browser", f"--IdentityProvider.token={token}"),
        # These three would reach for other sites.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    environment = {**os.environ, **dict.fromkeys(folders, str(tmp_path / "home"))}
    with log.open("w") as output:
        server = subprocess.Popen(
            command, cwd=tmp_path, env=environment, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while "is running at" not in log.read_text():
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        (record,) = (tmp_path / "home").glob("jpserver-*.json")
        port = json.loads(record.read_text())["port"]
        yield f"http://127.0.0.1:{port}/lab/tree/live.ipynb?token={token}"
    finally:
        server.terminate()
        server.wait(PATIENCE)


def test_a_live_slider_redraws_its_figure(lab, visit):
    page, slowly = visit(lab), {"timeout": 1000 * PATIENCE}
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'",
        **slowly,
    )
    page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells') }")
    expect(page.get_by_text("all run")).to_be_attached(**slowly)
    image = page.locator(".jupyter-widgets").get_by_alt_text("A level line.")
    first = image.get_attribute("src", **slowly)
    page.locator(".widget-slider").get_by_role("slider").press("ArrowRight")
    expect(page.locator(".widget-readout")).to_have_text("500 mm", **slowly)
    expect(image).not_to_have_attribute("src", first, **slowly)
    second = image.get_attribute("src")
    page.get_by_role("button", name="blue").click()
    expect(image).not_to_have_attribute("src", second, **slowly)
