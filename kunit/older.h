/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests use of KUnit, and that of Linux 6.1 or 6.6 lacks. */
#ifndef GD_TEST_OLDER_H
#define GD_TEST_OLDER_H

#include <kunit/resource.h>
#include <kunit/test.h>

#ifndef KUNIT_ARRAY_PARAM_DESC
#define KUNIT_ARRAY_PARAM_DESC(name, array, member)					\
	static __maybe_unused void name##_describe(const typeof((array)[0]) *param,	\
						   char *text)				\
	{										\
		strscpy(text, param->member, KUNIT_PARAM_DESC_SIZE);			\
	}										\
	KUNIT_ARRAY_PARAM(name, array, name##_describe)
#endif

#ifndef KUNIT_ASSERT_MEMEQ
#define KUNIT_ASSERT_MEMEQ(test, a, b, len)	KUNIT_ASSERT_EQ(test, memcmp(a, b, len), 0)
#endif

#ifndef KUNIT_EXPECT_MEMEQ
#define KUNIT_EXPECT_MEMEQ(test, a, b, len)	KUNIT_EXPECT_EQ(test, memcmp(a, b, len), 0)
#endif

#endif
