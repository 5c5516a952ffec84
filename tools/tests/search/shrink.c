// SPDX-License-Identifier: GPL-2.0
/*
 * Shrinking makes a case that has shown a fault as small as possible, so that a person can
 * read it. This file shortens a list in a case, such as its steps. What else can be made
 * simpler is up to each search.
 */
#include <string.h>

#include "search.h"

#define LONGEST_RUN	8

/* Takes @number items out of a list of *@count, from the index @first on. */
void cut_list(void *items, size_t item_size, unsigned int *count, unsigned int first,
	      unsigned int number)
{
	*count -= number;
	memmove(items + first * item_size, items + (first + number) * item_size,
		(*count - first) * item_size);
}

/*
 * Tries to drop each run of eight items, then of four, of two and of one. Returns whether the
 * list has become shorter.
 *
 * @drop runs the case without those items. If the fault is still there, @drop keeps the
 * shorter list, which lowers *@count, and returns true.
 */
bool shrink_list(const unsigned int *count, bool (*drop)(unsigned int first, unsigned int number))
{
	unsigned int before = *count, number, first;

	for (number = LONGEST_RUN; number; number /= 2) {
		first = 0;
		while (first + number <= *count) {
			if (!drop(first, number))
				first += number;
		}
	}

	return *count < before;
}
