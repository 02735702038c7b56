# SPDX-License-Identifier: GPL-2.0-only
"""`ssd131x setup`: from an unlabelled module to the right picture."""
