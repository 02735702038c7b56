# SPDX-License-Identifier: GPL-2.0-only
#
# Each guest/GROUP/NAME.c is a kselftest program. The top Makefile sets KSELFTEST to a
# kernel source's tools/testing/selftests, and OUTPUT to a folder under build/.

ifeq ($(wildcard $(KSELFTEST)/lib.mk),)
$(error KSELFTEST must name tools/testing/selftests of a kernel source; "make test" at the top sets it)
endif
ifeq ($(OUTPUT),)
$(error OUTPUT must name the folder to build in; "make test" at the top sets it)
endif

TEST_GEN_PROGS := $(basename $(notdir $(wildcard guest/*/*.c)))
TEST_PROGS := $(wildcard guest/*/*.sh)
EXTRA_CLEAN := $(OUTPUT)/obj

OVERRIDE_TARGETS := 1
include $(KSELFTEST)/lib.mk

# The kernel's copy of libfdt builds for any architecture.
LIBFDT := $(KSELFTEST)/../../../scripts/dtc/libfdt

CFLAGS += -std=gnu11 -O2 -Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers
CFLAGS += -D_GNU_SOURCE= -D_FILE_OFFSET_BITS=64 -iquote rig -isystem $(KSELFTEST) -MMD -MP
CFLAGS += -isystem $(LIBFDT) -iquote $(OUTPUT)/obj
LDFLAGS += -static -pthread

LIBRARY := $(OUTPUT)/obj/libharness.a
LIBRARY_SOURCES := $(wildcard rig/lib/*.c rig/model/*.c) $(notdir $(wildcard $(LIBFDT)/*.c))
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:%.c=$(OUTPUT)/obj/%.o)

vpath %.c $(wildcard guest/*) $(LIBFDT)

$(OUTPUT)/obj/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(call msg,CC,,$<)
	$(Q)$(CC) $(CFLAGS) $(CPPFLAGS) -c $< -o $@

# The properties in each module's file, as a string: DTSI_sh1106_128x64 and so on.
# CHIPS_TXT is the name and the compatible of each chip.
$(OUTPUT)/obj/product_names.h: $(wildcard ../dts/modules/*.dtsi) ../tools/doctor/chips.txt Makefile
	@mkdir -p $(@D)
	$(Q)for file in $(filter %.dtsi,$^); do \
		printf '#define DTSI_%s "%s"\n' "$$(basename $$file .dtsi | tr - _)" \
			"$$($(CC) -E -P -undef -x assembler-with-cpp $$file | \
			    sed 's/"/\\"/g' | tr '\n' ' ')"; \
	done >$@
	$(Q)awk 'BEGIN { printf "#define CHIPS_TXT" } END { print "" } \
		/^[a-z]/ { printf " { \"%s\", \"%s\" },", $$1, $$2 }' ../tools/doctor/chips.txt >>$@

$(OUTPUT)/obj/rig/lib/modules.o: $(OUTPUT)/obj/product_names.h

# Thin, so that lib/ and model/ may each have a file of the same name.
$(LIBRARY): $(LIBRARY_OBJECTS)
	$(Q)$(RM) $@
	$(Q)$(CROSS_COMPILE)ar rcsT $@ $^

$(TEST_GEN_PROGS): $(OUTPUT)/%: $(OUTPUT)/obj/%.o $(LIBRARY)
	$(Q)$(CC) $(LDFLAGS) $^ $(LDLIBS) -o $@

-include $(wildcard $(OUTPUT)/obj/*.d $(OUTPUT)/obj/*/*.d $(OUTPUT)/obj/*/*/*.d)
