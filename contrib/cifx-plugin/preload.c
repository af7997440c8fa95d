/* The way in through LD_PRELOAD, which needs neither plugin support in libcifx nor
 * write access to /opt/cifx: the simulated cards take the place of its scan. */
#include <dlfcn.h>
#include <stdlib.h>

#include "plugin.h"

#define DRIVER_NOT_LOADED ((int32_t)0x800B0030)

static struct cifx_device cards[MAX_CARDS];
static int attached;

/* An application that opens libcifx with dlopen may keep it out of RTLD_NEXT's sight. */
static void *in_libcifx(const char *name)
{
	void *function = dlsym(RTLD_NEXT, name), *library;
	if (!function && (library = dlopen("libcifx.so.3", RTLD_NOW | RTLD_NOLOAD))) {
		function = dlsym(library, name);
		dlclose(library);
	}
	return function;
}

static void replace_scan(struct cifx_options *options)
{
	int first = attached;
	uint32_t count = find_images();
	for (uint32_t i = 0; i < count && attached < MAX_CARDS; i++)
		if (options->scan == CIFX_SCAN_ALL || options->card_number == (int)i)
			attached += attach_card(image_path(i), &cards[attached]);
	if (options->scan == CIFX_SCAN_ONE && (uint32_t)options->card_number >= count)
		complain("the application asks for card %d, but there are %u", options->card_number, count);
	options->scan = CIFX_SCAN_NONE;
	options->cards = &cards[first];
	options->card_count = attached - first;
}

int32_t cifXDriverInit(const struct cifx_options *given)
{
	int32_t (*init)(const struct cifx_options *) = in_libcifx(__func__);
	if (!init) {
		complain("%s is missing: this program has not loaded libcifx", __func__);
		return DRIVER_NOT_LOADED;
	}
	if (!given)
		return init(given);
	struct cifx_options options = *given;
	const char *base = secure_getenv("NETX_SIM_CIFX_DIR");
	if (base && *base)
		options.base_folder = base;
	if (options.scan != CIFX_SCAN_NONE && options.card_count == 0)
		replace_scan(&options);
	else
		complain("the application does not leave the choice of cards to %s, so none is simulated", __func__);
	return init(&options);
}

void cifXDriverDeinit(void)
{
	void (*deinit)(void) = in_libcifx(__func__);
	if (deinit)
		deinit();
	while (attached > 0)
		detach_card(&cards[--attached]);
}
