"""Opens a page in Chromium, and a Word file in LibreOffice."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest


def _chromium(content, script, folder, action):
    names = ("chromium", "chromium-browser", "google-chrome")
    browser = next(filter(None, map(shutil.which, names)), None)
    if not browser and not os.environ.get("CI"):
        pytest.skip("needs Chromium on the PATH")
    path = folder / "opened.html"
    path.write_text(content.replace("</body>", script + "</body>"), encoding="utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync" + " no-sandbox" * (os.geteuid() == 0)
    command = [browser, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={folder / 'p'}"]
    return subprocess.run([*command, action, path.as_uri()], capture_output=True, timeout=90)


def in_chromium(content, script, folder):
    """What the script puts, as JSON, into `document.body.dataset.seen`."""
    dom = _chromium(content, script, folder, "--dump-dom").stdout.decode()
    return json.loads(html.unescape(re.search('data-seen="([^"]*)"', dom)[1]))


def printed(content, script, folder):
    """The text of its print."""
    if not shutil.which("pdftotext") and not os.environ.get("CI"):
        pytest.skip("needs pdftotext on the PATH")
    _chromium(content, script, folder, f"--print-to-pdf={folder / 'page.pdf'}")
    command = ["pdftotext", "-layout", folder / "page.pdf", "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout.decode()


def printed_from_word(path):
    """The text of a Word file's print, by LibreOffice."""
    if not (shutil.which("soffice") and shutil.which("pdftotext")) and not os.environ.get("CI"):
        pytest.skip("needs LibreOffice and pdftotext on the PATH")
    profile = f"-env:UserInstallation={(path.parent / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", path.name]
    subprocess.run(command, cwd=path.parent, capture_output=True, check=True, timeout=120)
    command = ["pdftotext", "-layout", path.with_suffix(".pdf"), "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout.decode()
