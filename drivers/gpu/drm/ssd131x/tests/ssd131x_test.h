/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_TEST_H
#define SSD131X_TEST_H

#include <kunit/test.h>

#include <linux/module.h>

/*
 * For an array KIND_cases of struct KIND_case, define KIND_gen_params().
 * KUNIT_ARRAY_PARAM_DESC() is newer than the oldest kernel that we support.
 */
#define NAMED_CASES(kind)							\
	static void kind##_describe(const struct kind##_case *c, char *desc)	\
	{									\
		strscpy(desc, c->name, KUNIT_PARAM_DESC_SIZE);			\
	}									\
	KUNIT_ARRAY_PARAM(kind, kind##_cases, kind##_describe)

#endif
