// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into User-Mode Linux (UML), so that it runs on a host CPU with AMX registers.
 *
 * UML restores a guest process's vector registers, the "xstate", with ptrace(). Linux 6.12 and
 * older pass at most 2696 bytes, which is enough for AVX-512. A host refuses a buffer that is
 * shorter than its own xstate with EFAULT, and ignores the excess of a longer one. So this
 * ptrace() pads the buffer with zeros. No register is lost, since a guest cannot turn AMX on.
 */
#include <dlfcn.h>
#include <elf.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ptrace.h>
#include <sys/types.h>
#include <sys/uio.h>

static long (*libc_ptrace)(enum __ptrace_request request, ...);

static long set_xstate(pid_t pid, struct iovec *given)
{
	/* Too large for UML's stacks. UML always passes the same length, so the tail stays zero. */
	static __thread char buffer[32768];
	struct iovec padded = { buffer, sizeof(buffer) };

	if (given->iov_len >= sizeof(buffer))
		return libc_ptrace(PTRACE_SETREGSET, pid, NT_X86_XSTATE, given);

	memcpy(buffer, given->iov_base, given->iov_len);
	return libc_ptrace(PTRACE_SETREGSET, pid, NT_X86_XSTATE, &padded);
}

long ptrace(enum __ptrace_request request, ...)
{
	void *addr, *data;
	va_list args;
	pid_t pid;

	va_start(args, request);
	pid = va_arg(args, pid_t);
	addr = va_arg(args, void *);
	data = va_arg(args, void *);
	va_end(args);

	if (!libc_ptrace)
		libc_ptrace = dlsym(RTLD_NEXT, "ptrace");

	if (request == PTRACE_SETREGSET && (unsigned int)(long)addr == NT_X86_XSTATE)
		return set_xstate(pid, data);

	return libc_ptrace(request, pid, addr, data);
}
