"""Photograph the demo for the README: `python docs/images/make.py`, with Chromium on PATH."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

HERE = Path(__file__).parent
WIDTH = 1100


def sign_in(page: Page, link: str) -> None:
    page.goto(link)
    page.get_by_text("This link signs you in").wait_for()
    page.keyboard.press("Enter")
    page.wait_for_url(lambda url: "/sign-in" not in url)


def photograph(page: Page, name: str, top: str, bottom: str) -> None:
    """Save the page from the top of one element to the bottom of another."""
    page.wait_for_load_state()
    first, last = (page.locator(each).first.bounding_box() for each in (top, bottom))
    assert first and last
    y = first["y"] + page.evaluate("scrollY") - 14
    height = last["y"] + last["height"] - first["y"] + 28
    clip = {"x": 0, "y": y, "width": WIDTH, "height": height}
    page.screenshot(path=HERE / f"{name}.png", full_page=True, clip=clip)


def main() -> None:
    command = [sys.executable, "-m", "service", "demo", "--port", "0"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo,
        sync_playwright() as playwright,
    ):
        try:
            links = (found[0] for line in demo.stdout if (found := re.search(r"http\S+", line)))
            student, ta = next(links), next(links)
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": WIDTH, "height": 800})
            sign_in(page, student)
            photograph(page, "student-feedback", "#q2", "#q3")
            sign_in(page, ta)
            photograph(page, "report", ".crumbs", ".card:has(.finding)")
            page.get_by_role("link", name="Queue").click()
            page.get_by_role("row").filter(has_text="rewrite").get_by_role("link").click()
            photograph(page, "review", "#q5", "#q5")
        finally:
            demo.terminate()


if __name__ == "__main__":
    main()
