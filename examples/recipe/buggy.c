/* Reads a tank's level and a recipe from a PLC, and writes the dose of syrup back.
 * It works on a good day, and has five faults. docs/tutorial.md finds them;
 * mended.c is the same program without them. */
#include <arpa/inet.h>
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { STATION = 2, READ = 1, WRITE = 2, HEADER = 16 };

static int gateway;

static void connect_gateway(void)
{
	char host[64];
	unsigned short port;
	const char *where = getenv("NETX_SIM_NETLINK");
	if (!where || sscanf(where, "%63[^:]:%hu", host, &port) != 2)
		exit(2);
	struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = inet_addr(host)};
	gateway = socket(AF_INET, SOCK_STREAM, 0);
	if (connect(gateway, (struct sockaddr *)&address, sizeof address) != 0)
		exit(1);
}

static size_t build(unsigned char *message, int function, int offset, int value)
{
	const unsigned char template[] = {3, 255, function == WRITE ? 10 : 8, 0, 0, 0, 0x31, 0, STATION, 0, 1, 0, offset, 2, 5, function, value >> 8, value};
	memcpy(message, template, sizeof template);
	return 8 + message[2];
}

static void receive(unsigned char *answer, ssize_t size)
{
	ssize_t got = recv(gateway, answer, size, 0); /* 1: waits for ever */
	if (got <= 0)
		exit(1);
	assert(got == size); /* 2: TCP may cut an answer anywhere */
}

int main(void)
{
	unsigned char message[64], level[HEADER + 2], percent[HEADER + 2], answer[HEADER];
	connect_gateway();

	size_t size = build(message, READ, 0, 0);
	size += build(message + size, READ, 2, 0); /* 3: a station takes one command at a time */
	send(gateway, message, size, 0);
	receive(level, sizeof level);
	receive(percent, sizeof percent);

	int dose = (level[16] << 8 | level[17]) * (percent[16] << 8 | percent[17]) / 100;
	send(gateway, message, build(message, WRITE, 4, dose), 0);
	receive(answer, sizeof answer); /* 4: never looks at msg.f */

	printf("dose: %d litres\n", dose);
	return close(gateway); /* 5: no Disconnect */
}
