/* The part of libcifx 3.0's binary interface that the plugin needs. Only the order
 * and the types of the fields count; the names are ours. */
#ifndef CIFX_ABI_H
#define CIFX_ABI_H

#include <stdint.h>

#define EXPORT __attribute__((visibility("default")))

/* struct CIFX_DEVICE_T */
struct cifx_device {
	unsigned char *memory;
	unsigned long physical_address;
	unsigned long memory_size;
	int uio_number;
	int interrupt_fd;
	int is_pci;
	int force_ram;
	void *on_event;
	void *owner; /* libcifx never follows it for the UIO numbers that we give */

	/* All that follows stays zero: no extended memory, no DMA, no access hooks. */
	unsigned char *extended_memory;
	unsigned long extended_address, extended_size;
	uint32_t dma_count;
	struct {
		uint32_t size, address;
		void *memory;
	} dma[8];
	void *hooks[4];
};

/* The values of cifx_options.scan. */
enum { CIFX_SCAN_NONE, CIFX_SCAN_ALL, CIFX_SCAN_ONE };

/* struct CIFX_LINUX_INIT */
struct cifx_options {
	int scan;
	const char *base_folder;
	unsigned long poll_interval;
	int poll_priority;
	unsigned long trace_level;
	int card_count;
	struct cifx_device *cards;
	int card_number;
	int locking, poll_stack, poll_policy;
	void *log;
};

/* libcifx looks these up in each plugin. It counts first, then asks for each index. */
EXPORT uint32_t cifx_device_count(void);
EXPORT struct cifx_device *cifx_alloc_device(uint32_t index);
EXPORT void cifx_free_device(struct cifx_device *device);

/* These stand in front of libcifx's own when the plugin is preloaded. */
EXPORT int32_t cifXDriverInit(const struct cifx_options *options);
EXPORT void cifXDriverDeinit(void);

#endif
