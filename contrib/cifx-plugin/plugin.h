/* What the plugin's files share. */
#ifndef PLUGIN_H
#define PLUGIN_H

#include <stdbool.h>
#include <stdio.h>

#include "cifx_abi.h"

/* libcifx waits with select(), so all descriptors must stay below 1024. */
#define MAX_CARDS 128

/* libcifx reports success even if it has found no card, so we say why there is none. */
#define complain(format, ...) fprintf(stderr, "netx-sim plugin: " format "\n", __VA_ARGS__)

/* find.c: find_images looks afresh and returns how many there are. */
uint32_t find_images(void);
const char *image_path(uint32_t index);

/* card.c: attach_card fills device in, or complains and returns false. */
bool attach_card(const char *path, struct cifx_device *device);
void detach_card(struct cifx_device *device);

/* line.c: open_line complains and returns NULL if the card has no interrupt line. */
struct line;
struct line *open_line(const char *image, int *driver_fd);
void close_line(struct line *line);

#endif
