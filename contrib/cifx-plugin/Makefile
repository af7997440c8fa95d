# libcifx loads a plugin only if the first dot in its name starts ".so".
PLUGIN ?= netx-sim.so
CIFX_DIR ?= /opt/cifx
CFLAGS ?= -O2 -Wall -Wextra

SOURCES = card.c find.c line.c plugin.c preload.c

$(PLUGIN): $(SOURCES) cifx_abi.h plugin.h
	$(CC) -std=gnu11 -D_GNU_SOURCE -shared -fPIC -fvisibility=hidden -pthread $(CFLAGS) $(LDFLAGS) -o "$@" $(SOURCES) -ldl

install: $(PLUGIN)
	install -D -m 644 "$(PLUGIN)" "$(DESTDIR)$(CIFX_DIR)/plugins/netx-sim.so"

uninstall:
	rm -f "$(DESTDIR)$(CIFX_DIR)/plugins/netx-sim.so"

clean:
	rm -f "$(PLUGIN)"

.PHONY: install uninstall clean
