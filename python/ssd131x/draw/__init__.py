# SPDX-License-Identifier: GPL-2.0-only
"""Text and pictures as one-bit images. Nothing here knows of a panel."""

SMALLEST = 8  # pixels; below this, letters cannot be told apart
LONGEST = 4096  # characters; no panel has room for more
