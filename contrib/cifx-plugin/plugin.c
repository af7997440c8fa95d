/* The way in for a libcifx that loads plugins. */
#include <stdlib.h>

#include "plugin.h"

uint32_t cifx_device_count(void)
{
	return find_images();
}

struct cifx_device *cifx_alloc_device(uint32_t index)
{
	const char *path = image_path(index);
	struct cifx_device *device = malloc(sizeof *device);
	if (path && device && attach_card(path, device))
		return device;
	free(device);
	return NULL;
}

void cifx_free_device(struct cifx_device *device)
{
	if (device)
		detach_card(device);
	free(device);
}
