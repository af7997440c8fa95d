/* Finds the images of the simulated cards. */
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "plugin.h"

static char *paths[MAX_CARDS];
static uint32_t found, left_out;

__attribute__((destructor)) static void forget_images(void)
{
	while (found > 0)
		free(paths[--found]);
	left_out = 0;
}

static void add_image(const char *path)
{
	if (found < MAX_CARDS && (paths[found] = strdup(path)))
		found++;
	else
		left_out++;
}

static int is_image(const struct dirent *entry)
{
	const char *suffix = strrchr(entry->d_name, '.');
	return suffix && strcmp(suffix, ".dpm") == 0;
}

static void add_folder(const char *folder)
{
	struct dirent **entries;
	int count = scandir(folder, &entries, is_image, versionsort); /* gw2 before gw10 */
	if (count < 0) {
		complain("%s: %s", folder, strerror(errno));
		return;
	}
	if (count == 0)
		complain("%s holds no card; is `netx-sim serve` running?", folder);
	for (int i = 0; i < count; i++) {
		char path[PATH_MAX + NAME_MAX + 2];
		snprintf(path, sizeof path, "%s/%s", folder, entries[i]->d_name);
		add_image(path);
		free(entries[i]);
	}
	free(entries);
}

static void add_listed(const char *list)
{
	char *copy = strdup(list), *rest = copy, *path;
	while ((path = strsep(&rest, ":"))) {
		struct stat info;
		if (stat(path, &info) == 0 && S_ISDIR(info.st_mode))
			add_folder(path);
		else if (*path)
			add_image(path);
	}
	free(copy);
}

/* The default folder has a name that anybody can guess, in a place where anybody
 * can write, so it must turn out to be ours. */
static void add_default(void)
{
	const char *parent = access("/dev/shm", F_OK) == 0 ? "/dev/shm" : getenv("TMPDIR");
	char folder[PATH_MAX];
	struct stat info;
	snprintf(folder, sizeof folder, "%s/netx-sim-%u", parent && *parent ? parent : "/tmp", (unsigned)getuid());
	if (lstat(folder, &info) != 0)
		complain("%s: %s; start `netx-sim serve`, or set NETX_SIM_SHM", folder, strerror(errno));
	else if (!S_ISDIR(info.st_mode) || info.st_uid != getuid())
		complain("%s is not a folder of this user", folder);
	else
		add_folder(folder);
}

uint32_t find_images(void)
{
	const char *list = secure_getenv("NETX_SIM_SHM");
	forget_images();
	if (list && *list)
		add_listed(list);
	else
		add_default();
	if (left_out > 0)
		complain("%u cards are left out, as the limit is %d; choose some with NETX_SIM_SHM", left_out, MAX_CARDS);
	return found;
}

const char *image_path(uint32_t index)
{
	return index < found ? paths[index] : NULL;
}
