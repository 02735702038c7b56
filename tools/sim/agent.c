// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: agent PORT
 *
 * In the guest: runs the host's command, and carries its streams and the boards'
 * logs over one port. session.py is the other end, and describes the messages.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "guest.h"

/* What is watched. The first three are the command's descriptors of those numbers. */
enum {
	IN, OUT, ERR, TERMINAL, LOG, LAST_LOG = LOG + BOARDS - 1,
	PORT, CHILD, FLUSHER, CALLS, WATCHED
};

struct header {
	uint32_t kind, length;
};

static const char kinds[] = { [OUT] = 'o', [ERR] = 'e', [TERMINAL] = 't', '0', '1' };
static struct pollfd watched[WATCHED];
static int port, answers[BOARDS], caller;
static pid_t child;
static char **words, *input;
static size_t word_count, input_length, input_done;

/* When the host has hung up, the guest's work is over. */
static void transfer(void *data, size_t length, bool out)
{
	while (length) {
		ssize_t done = out ? write(port, data, length) : read(port, data, length);

		if (done <= 0)
			exit(0);
		data += done;
		length -= done;
	}
}

static void tell(char kind, void *data, size_t length)
{
	transfer(&(struct header){ kind, length }, sizeof(struct header), true);
	transfer(data, length, true);
}

static void watch(int which, int fd, short events)
{
	watched[which] = (struct pollfd){ .fd = fd, .events = events };
	if (which != PORT)
		fcntl(fd, F_SETFL, O_NONBLOCK);
}

static void stop_watching(int which)
{
	close(watched[which].fd);
	watched[which].fd = -1;
}

static void watch_process(int which, pid_t process)
{
	watch(which, must(syscall(SYS_pidfd_open, process, 0), "pidfd_open"), POLLIN);
}

static int open_on_board(int board, const char *name, int flags)
{
	char path[64];

	snprintf(path, sizeof(path), STUB "%d/%s", board, name);
	return must(open(path, flags), path);
}

static void mark(const char *text)
{
	for (int board = 0; board < BOARDS; board++) {
		int fd = open_on_board(board, "mark", O_WRONLY);

		must(write(fd, text, strlen(text)), "mark");
		close(fd);
	}
}

static void become_command(const int streams[3], int terminal)
{
	must(setsid(), "setsid");
	ioctl(terminal, TIOCSCTTY, 0);
	for (int fd = IN; fd <= ERR; fd++)
		dup2(streams[fd], fd);
	closefrom(ERR + 1);
	for (int number = 1; number < NSIG; number++)
		signal(number, SIG_DFL);
	execvp(words[0], words);
	err(errno == ENOENT ? 127 : 126, "cannot run %s", words[0]);
}

/* @on_terminal has a flag for each of the three streams. */
static void launch(const char *on_terminal, int terminal)
{
	int streams[3], ends[2];

	for (int fd = IN; fd <= ERR; fd++) {
		streams[fd] = terminal;
		if (on_terminal[fd])
			continue;
		must(pipe(ends), "pipe");
		streams[fd] = ends[fd != IN];
		watch(fd, ends[fd == IN], fd == IN ? 0 : POLLIN);
	}
	mark("ssd131x-sim start");
	child = must(fork(), "fork");
	if (!child)
		become_command(streams, terminal);
	for (int fd = IN; fd <= ERR; fd++)
		if (!on_terminal[fd])
			close(streams[fd]);
	watch_process(CHILD, child);
	if (!on_terminal[IN])
		tell('i', NULL, 0);
}

static void obey(int terminal)
{
	struct header header;
	char *data;

	transfer(&header, sizeof(header), false);
	data = resize(NULL, header.length + 1);
	transfer(data, header.length, false);
	data[header.length] = '\0';

	switch (header.kind) {
	case 'a':
		words = resize(words, (word_count + 2) * sizeof(*words));
		words[word_count++] = data;
		words[word_count] = NULL;
		return;
	case 'v':
		putenv(data);
		return;
	case 'i':
		free(input);
		input = data;
		input_length = header.length;
		input_done = 0;
		watched[IN].events = POLLOUT;
		return;
	case 'r':
		launch(data, terminal);
		break;
	case 'c':
		stop_watching(*data);
		break;
	case 't':
		/* A terminal that is full drops keys, as a real one does. */
		if (write(watched[TERMINAL].fd, data, header.length) < 0 && errno != EAGAIN)
			err(1, "the terminal");
		break;
	case 'w':
		ioctl(terminal, TIOCSWINSZ, data);
		break;
	case 'k':
		kill(-child, *data);
		break;
	case 'p':
		write_file(*data == 'b' ? STUB "keys" : STUB "keyboard", data + 1,
			   header.length - 1);
		break;
	case '0' ... '0' + BOARDS - 1:
		write_all(answers[header.kind - '0'], data, header.length);
		break;
	case 'q':
		write_all(caller, data, header.length);
		close(caller);
		watched[CALLS].events = POLLIN;
		break;
	}
	free(data);
}

/* The next piece is asked for only when this one is gone, so no message waits behind it. */
static void feed_input(void)
{
	ssize_t done = write(watched[IN].fd, input + input_done, input_length - input_done);

	if (watched[IN].revents & POLLERR || (done < 0 && errno != EAGAIN)) {
		stop_watching(IN);
		return;
	}
	input_done += done > 0 ? done : 0;
	if (input_done == input_length) {
		watched[IN].events = 0;
		tell('i', NULL, 0);
	}
}

/* Returns whether there was anything. */
static bool forward(int which)
{
	char data[32768];
	ssize_t length = read(watched[which].fd, data, sizeof(data));

	if (length > 0)
		tell(kinds[which], data, length);
	else if (!length)
		stop_watching(which);
	return length > 0;
}

/* One at a time. The log goes first, and its mark brings the model's clock up to now. */
static void take_call(void)
{
	struct bytes request = { 0 };

	caller = accept(watched[CALLS].fd, NULL, NULL);
	if (caller < 0)
		return;
	read_all(caller, &request);
	mark("ssd131x-sim look");
	for (int which = LOG; which <= LAST_LOG; which++)
		while (forward(which))
			;
	tell('q', request.data, request.length);
	free(request.data);
	watched[CALLS].events = 0;
}

static void listen_for_calls(void)
{
	int fd = must(socket(AF_UNIX, SOCK_STREAM, 0), "socket");

	must(bind(fd, (const struct sockaddr *)&agent_address, sizeof(agent_address)), "bind");
	must(listen(fd, SOMAXCONN), "listen");
	watch(CALLS, fd, POLLIN);
}

/*
 * What the command left running must not draw on, but what was drawn must arrive.
 * Another process waits for that, since the driver may need a read answered meanwhile.
 */
static void start_flusher(void)
{
	pid_t flusher;

	stop_watching(CHILD);
	kill(-1, SIGSTOP);
	kill(0, SIGCONT);
	flusher = must(fork(), "fork");
	if (!flusher) {
		flush_panels();
		_exit(0);
	}
	watch_process(FLUSHER, flusher);
}

static void finish(void)
{
	uint8_t code;
	int status;

	waitpid(child, &status, 0);
	code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);

	mark("ssd131x-sim end");
	sync();

	for (int which = OUT; which <= LAST_LOG; which++)
		while (forward(which))
			;
	tell('x', &code, 1);
	/* Powering off now could lose what the host has not read yet. */
	for (;;)
		transfer(&code, 1, false);
}

int main(int argc, char **argv)
{
	int master, terminal;

	if (argc != 2)
		errx(2, "usage: agent PORT");
	for (int which = 0; which < WATCHED; which++)
		watched[which].fd = -1;
	signal(SIGPIPE, SIG_IGN);
	clearenv();

	port = must(open(argv[1], O_RDWR), argv[1]);
	must(openpty(&master, &terminal, NULL, NULL, NULL), "openpty");
	watch(PORT, port, POLLIN);
	watch(TERMINAL, master, POLLIN);
	for (int board = 0; board < BOARDS; board++) {
		watch(LOG + board, open_on_board(board, "log_pipe", O_RDONLY), POLLIN);
		answers[board] = open_on_board(board, "answer", O_WRONLY);
	}
	listen_for_calls();
	tell('r', NULL, 0);

	for (;;) {
		must(poll(watched, WATCHED, -1), "poll");
		if (watched[IN].revents)
			feed_input();
		for (int which = OUT; which <= LAST_LOG; which++)
			if (watched[which].revents)
				forward(which);
		if (watched[CHILD].revents)
			start_flusher();
		if (watched[FLUSHER].revents)
			finish();
		if (watched[CALLS].revents)
			take_call();
		if (watched[PORT].revents)
			obey(terminal);
	}
}
