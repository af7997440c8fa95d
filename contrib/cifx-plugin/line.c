/* Passes a card's interrupts on to libcifx.
 *
 * libcifx could read the daemon's socket itself, but not outlive it: its interrupt
 * thread would spin on the closed socket, or kill the application with SIGPIPE. So it
 * gets one end of a pair that stays open, and a thread of ours serves the other. */
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "plugin.h"

enum { DRIVERS_END, OUR_END };

struct line {
	struct sockaddr_un address;
	int daemon, pair[2];
	pthread_t thread;
};

static bool drain(int fd)
{
	char ignored[256];
	return read(fd, ignored, sizeof ignored) > 0;
}

/* A polling driver never reads. Then the pair fills up, and we sleep for good. */
static void *relay(void *argument)
{
	struct line *line = argument;
	const uint32_t interrupt = 1;
	bool pending = false, alive = true;
	for (;;) {
		struct pollfd driver_and_daemon[] = {
			{.fd = line->pair[OUR_END], .events = pending ? POLLIN | POLLOUT : POLLIN},
			{.fd = alive && !pending ? line->daemon : -1, .events = POLLIN},
		};
		if (poll(driver_and_daemon, 2, -1) < 0)
			continue;
		if ((driver_and_daemon[0].revents & ~POLLOUT) && !drain(line->pair[OUR_END]))
			return NULL;
		if (driver_and_daemon[1].revents && !(pending = alive = drain(line->daemon)))
			complain("%s: netx-sim has closed the interrupt line", line->address.sun_path);
		if (pending)
			pending = send(line->pair[OUR_END], &interrupt, sizeof interrupt, MSG_DONTWAIT | MSG_NOSIGNAL) < 0;
	}
}

/* The application's signals are not for our thread. */
static int start_relay(struct line *line)
{
	sigset_t all, before;
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	int error = pthread_create(&line->thread, NULL, relay, line);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return error;
}

/* Returns 0 or an errno. */
static int connect_line(struct line *line, const char *image)
{
	struct sockaddr_un *address = &line->address;
	if ((size_t)snprintf(address->sun_path, sizeof address->sun_path, "%s.irq", image) >= sizeof address->sun_path)
		return ENAMETOOLONG;
	if ((line->daemon = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)) < 0 ||
	    connect(line->daemon, (struct sockaddr *)address, sizeof *address) != 0 ||
	    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, line->pair) != 0)
		return errno;
	return start_relay(line);
}

static void free_line(struct line *line)
{
	const int fds[] = {line->daemon, line->pair[DRIVERS_END], line->pair[OUR_END]};
	for (size_t i = 0; i < sizeof fds / sizeof *fds; i++)
		if (fds[i] >= 0)
			close(fds[i]);
	free(line);
}

struct line *open_line(const char *image, int *driver_fd)
{
	struct line *line = malloc(sizeof *line);
	int error = ENOMEM;
	if (line) {
		*line = (struct line){.address.sun_family = AF_UNIX, .daemon = -1, .pair = {-1, -1}};
		if ((error = connect_line(line, image)) == 0) {
			*driver_fd = line->pair[DRIVERS_END];
			return line;
		}
		free_line(line);
	}
	complain("%s.irq: %s; the card can only be polled", image, strerror(error));
	return NULL;
}

void close_line(struct line *line)
{
	shutdown(line->pair[DRIVERS_END], SHUT_RDWR);
	pthread_join(line->thread, NULL);
	free_line(line);
}
