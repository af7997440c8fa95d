/* Attaches to one card as its only host. */
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "plugin.h"

enum { SMALL_WINDOW = 16 << 10, FULL_WINDOW = 64 << 10 };

/* libcifx reads interrupts from a descriptor only if it takes the card for a UIO
 * device. It then looks the number up in /sys, so no real device may have it. */
enum { UNUSED_UIO_NUMBER = INT_MAX, NO_UIO = -1 };

struct card {
	int lock;
	struct line *line;
};

/* The steps return NULL, or else what is wrong. */

static const char *map_served(int fd, struct cifx_device *device)
{
	struct stat info;
	if (fstat(fd, &info) != 0)
		return strerror(errno);
	if (!S_ISREG(info.st_mode) || (info.st_size != SMALL_WINDOW && info.st_size != FULL_WINDOW))
		return "this is no dual-port memory, which has 16 or 64 KiB";
	if (flock(fd, LOCK_SH | LOCK_NB) == 0) /* a live daemon holds the lock */
		return "the netx-sim that served it is no longer running";
	void *memory = mmap(NULL, info.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (memory == MAP_FAILED)
		return strerror(errno);
	device->memory = memory;
	device->memory_size = info.st_size;
	return NULL;
}

static const char *map_image(const char *path, struct cifx_device *device)
{
	int fd = open(path, O_RDWR | O_CLOEXEC);
	if (fd < 0)
		return strerror(errno);
	const char *problem = map_served(fd, device);
	close(fd);
	return problem;
}

/* Each host keeps its own copy of its flags, so two would undo each other's toggles. */
static const char *lock_host(const char *path, struct card *card)
{
	char name[PATH_MAX + sizeof ".host"];
	snprintf(name, sizeof name, "%s.host", path);
	card->lock = open(name, O_RDONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
	if (card->lock >= 0 && flock(card->lock, LOCK_EX | LOCK_NB) == 0)
		return NULL;
	return errno == EWOULDBLOCK ? "another host is attached to it" : strerror(errno);
}

/* libcifx adopts the command word of each channel as it finds it. If the last host
 * ended right after a channel init, the next command would repeat that init; the
 * DPM manual (2.4.4) has the host clear old enable bits first. */
static void clear_enable_bits(const struct cifx_device *device)
{
	enum { TABLE = 0x50, ENTRY_SIZE = 16, SIZE_FIELD = 4, COMMUNICATION = 5, FIRST = 0x300, COMMANDS = 8, ENABLE_BITS = 0x154 };
	uint64_t start = FIRST;
	for (int n = 0; n < 4 && start % 4 == 0 && start + COMMANDS < device->memory_size; n++) {
		const unsigned char *entry = device->memory + TABLE + n * ENTRY_SIZE;
		if (entry[0] == COMMUNICATION)
			*(uint32_t *)(device->memory + start + COMMANDS) &= ~htole32(ENABLE_BITS);
		start += le32toh(*(const uint32_t *)(entry + SIZE_FIELD));
	}
}

bool attach_card(const char *path, struct cifx_device *device)
{
	struct card *card = malloc(sizeof *card);
	if (!card) {
		complain("%s: %s", path, strerror(errno));
		return false;
	}
	*card = (struct card){.lock = -1};
	*device = (struct cifx_device){.uio_number = NO_UIO, .interrupt_fd = -1, .owner = card};
	const char *problem = map_image(path, device);
	if (problem || (problem = lock_host(path, card))) {
		complain("%s: %s", path, problem);
		detach_card(device);
		return false;
	}
	clear_enable_bits(device);
	if ((card->line = open_line(path, &device->interrupt_fd)))
		device->uio_number = UNUSED_UIO_NUMBER;
	return true;
}

void detach_card(struct cifx_device *device)
{
	struct card *card = device->owner;
	if (card->line)
		close_line(card->line);
	if (device->memory)
		munmap(device->memory, device->memory_size);
	if (card->lock >= 0)
		close(card->lock);
	free(card);
}
