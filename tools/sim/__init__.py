# SPDX-License-Identifier: GPL-2.0-only
"""The host's side of ssd131x-sim."""

from ssd131x.errors import Error

# The simulator cannot do what was asked; the text says why.
Failure = Error
