/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All that a selftest needs. Documentation/dev/writing-tests.md has an example.
 *
 * A helper that cannot do its job fails the case, so none returns an error
 * unless its name has "try" in it.
 */
#ifndef HARNESS_H
#define HARNESS_H

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "board.h"
#include "console.h"
#include "fb.h"
#include "kms.h"
#include "modules.h"
#include "node.h"
#include "panel.h"
#include "picture.h"
#include "registers.h"
#include "suspend.h"
#include "system.h"
#include "test.h"
#include "wirings.h"

#endif /* HARNESS_H */
