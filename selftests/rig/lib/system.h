/* SPDX-License-Identifier: GPL-2.0-only */
/* Time, small files, modules and the kernel's log. */
#ifndef SYSTEM_H
#define SYSTEM_H

#include <stdarg.h>
#include <stdint.h>
#include <syslog.h>

#include "test.h"

#define NS_PER_MS	1000000ULL

/* CLOCK_MONOTONIC, which is the clock of the stub's log. */
uint64_t now_ns(void);
void sleep_ms(unsigned int ms);

/* Here and below, a returned string lives until the process ends. */
__printf(1, 2) char *strf(const char *format, ...);
__printf(1, 0) char *vstrf(const char *format, va_list args);
/* Zeroed. */
void *allocate(size_t size);

bool file_exists(const char *path);
int file_open(const char *path, int flags);
/* The text, without its last newline. */
char *file_read(const char *path);
long long file_read_number(const char *path);
void file_write(const char *path, const char *text);
/* Returns 0, or -1 with errno set. */
int file_try_write(const char *path, const char *text);

/* The first path that matches a shell pattern, or NULL. */
char *path_find(const char *pattern);

/* Runs a shell command and returns its exit status. */
int __printf(1, 2) shell(const char *format, ...);

/* A variable such as SEED, which must be a number if it is set. */
unsigned int from_environment(const char *name, unsigned int otherwise);

/* Whether "make test" booted the kernel of this name, such as "6.12" or "debug". */
bool kernel_is(const char *name);
/* Whether the driver was built with neither its own framebuffer nor sysfs. */
bool least_build(void);
/* These skip the case on a kernel that has no device tree, or has the driver built in. */
void need_device_tree(void);
void need_modular_driver(void);

/* Whether the module is in the kernel, after modprobe if it was not. */
bool module_try_load(const char *module);
void module_load(const char *module);

/* As in param_set("ssd131x-i2c", "max_message", "32"). It is restored after the case. */
void param_set(const char *module, const char *name, const char *value);

/* Forgets the kernel's lines so far. Each case starts so. */
void klog_forget(void);
/* How many lines since then contain @text and are at @level (LOG_ERR...) or graver. */
unsigned int klog_count(int level, const char *text);
/* The first of them, or NULL. */
const char *klog_find(int level, const char *text);
void klog_print(void);

#endif /* SYSTEM_H */
