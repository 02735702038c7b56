# SPDX-License-Identifier: GPL-2.0-only
"""The manual's links lead somewhere."""

import re

import manual
from common import TOP


def anchors(path):
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title
            in re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)}


def test_each_link_names_a_file_and_a_heading_that_exist():
    links = [(TOP / name, *link) for name, text in manual.pages().items()
             for link in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", text)]
    assert links
    broken = []
    for page, file, anchor in links:
        target = page.parent / file if file else page
        if not target.exists() or anchor and anchor not in anchors(target):
            broken.append(f"{page.name}: {file}#{anchor}")
    assert not broken
