/* buggy.c without its five faults. */
#include <arpa/inet.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

enum { STATION = 2, READ = 1, WRITE = 2, HEADER = 16, TRIES = 3 };

static int gateway = -1;

static bool connect_gateway(void)
{
	char host[64];
	unsigned short port;
	const char *where = getenv("NETX_SIM_NETLINK");
	if (!where || sscanf(where, "%63[^:]:%hu", host, &port) != 2)
		exit(2);
	struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = inet_addr(host)};
	struct timeval patience = {.tv_sec = 1, .tv_usec = 200000}; /* 1: a little more than the gateway's own 1 s */
	gateway = socket(AF_INET, SOCK_STREAM, 0);
	setsockopt(gateway, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
	return connect(gateway, (struct sockaddr *)&address, sizeof address) == 0;
}

/* 2: reads until it has all that it was promised. */
static bool receive(unsigned char *to, size_t size)
{
	for (ssize_t got; size > 0; to += got, size -= got)
		if ((got = recv(gateway, to, size, 0)) <= 0)
			return false;
	return true;
}

/* 3: sends one command and waits for its answer. Its number tells that from a stale one. */
static bool exchange(unsigned char *message, unsigned char *answer)
{
	static unsigned char number;
	message[3] = ++number;
	if ((gateway >= 0 || connect_gateway()) && send(gateway, message, 8 + message[2], 0) > 0)
		while (receive(answer, 8) && receive(answer + 8, answer[2]))
			if (answer[3] == number)
				return true;
	close(gateway);
	gateway = -1;
	return false;
}

/* Trying again is safe here, since writing the same dose twice does no harm. */
static int access_word(int function, int offset, int value)
{
	unsigned char answer[8 + 255] = {0};
	unsigned char message[] = {3, 255, function == WRITE ? 10 : 8, 0, 0, 0, 0x31, 0, STATION, 0, 1, 0, offset, 2, 5, function, value >> 8, value};
	for (int i = 0; i < TRIES; i++)
		if (exchange(message, answer) && answer[5] == 0 && answer[2] == (function == READ ? 10 : 8)) /* 4 */
			return answer[HEADER] << 8 | answer[HEADER + 1];
	fprintf(stderr, "DB1.DBW%d: no success in %d tries\n", offset, TRIES);
	exit(1);
}

int main(void)
{
	signal(SIGPIPE, SIG_IGN);
	int level = access_word(READ, 0, 0), percent = access_word(READ, 2, 0);
	int dose = level * percent / 100;
	access_word(WRITE, 4, dose);
	printf("dose: %d litres\n", dose);

	unsigned char answer[8 + 255], disconnect[HEADER] = {3, 255, 8, 0, 0, 0, 0x3F, 0, STATION};
	exchange(disconnect, answer); /* 5 */
	return 0;
}
