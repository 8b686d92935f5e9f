# voldiv.  docs/development.md describes the targets.  Sources, tests and
# benchmarks are found by their place: adding one needs no change here.

EXTENSION = voldiv
MODULE_big = voldiv
DATA = $(wildcard sql/voldiv--*.sql)
OBJS = $(patsubst %.c,%.o,$(sort $(shell find src -name '*.c')))

# Fused multiply-adds round differently, and picks must not vary by machine.
PG_CFLAGS = -ffp-contract=off -MMD -MP
PG_CPPFLAGS = -Isrc

# Export only what the server calls, as version 16 does by itself.  Our names
# then clash with no other library's, and calls between files are direct.
PG_CFLAGS += -fvisibility=hidden
PG_CPPFLAGS += '-DPGDLLEXPORT=__attribute__((visibility("default")))'

SHLIB_LINK = -lm
EXTRA_CLEAN = $(OBJS:.o=.d) .server-headers dist results regression.diffs

PG_CONFIG ?= pg_config
SUPPORTED_MAJORS = 15 16 17 18

# These targets install what they need, so they must work without PGXS.
SCRIPTED = test test-clients matrix fuzz demo psql bench lint format sanitize coverage dist deb distcheck

ifneq ($(filter-out $(SCRIPTED),$(or $(MAKECMDGOALS),all)),)

comma = ,
SUPPORTED = voldiv supports PostgreSQL $(subst $() ,$(comma) ,$(SUPPORTED_MAJORS))
SERVER_MAJOR := $(shell $(PG_CONFIG) --version 2>/dev/null | sed 's/^PostgreSQL \([0-9]*\).*/\1/')
ifneq ($(filter-out $(SUPPORTED_MAJORS),$(SERVER_MAJOR)),)
$(error $(SUPPORTED), but $(PG_CONFIG) belongs to version $(SERVER_MAJOR))
endif

# Debian's client package has PGXS without the headers.
PGXS := $(shell $(PG_CONFIG) --pgxs 2>/dev/null)
ifneq ($(words $(wildcard $(PGXS) $(shell $(PG_CONFIG) --includedir-server 2>/dev/null)/postgres.h)),2)
$(error $(SUPPORTED), and "$(PG_CONFIG)" leads to the headers of none. \
	Install postgresql-server-dev-$(or $(SERVER_MAJOR),all), set PG_CONFIG, \
	or run "make demo", which installs what it needs)
endif

# The JIT has nothing here to inline, and bitcode would make clang a requirement.
override with_llvm = no
NO_INSTALLCHECK = 1
include $(PGXS)

# Rebuild when a header changes, or when PG_CONFIG names another server.
-include $(OBJS:.o=.d)
$(OBJS): .server-headers
.server-headers: FORCE
	@echo '$(includedir_server)' | cmp -s - $@ || echo '$(includedir_server)' >$@

# The stock rule would run all regression files in one database.
installcheck:
	@PG_CONFIG='$(PG_CONFIG)' test/run $(REGRESS) $(TESTS)

endif

test sanitize coverage:
	@scripts/$@ $(TESTS)

matrix:
	@TESTS='$(TESTS)' scripts/matrix $(SERVERS)

demo psql:
	@demo/run $@

bench:
	@bench/run $(BENCH)

lint:
	@scripts/lint $(FILES)

test-clients fuzz format dist deb distcheck:
	@scripts/$@

.PHONY: $(SCRIPTED) installcheck FORCE
