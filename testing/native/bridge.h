// One line to the test's server on loopback, and one line back. Each thread has its own connection.
#include <arpa/inet.h>
#include <dlfcn.h>
#include <netinet/tcp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

static __thread FILE *server;
static __thread char *answer;
static __thread size_t answer_size;

// The server's port is in this library's file name, as in libvisa-40123.so.
static int server_port(void) {
  Dl_info library;
  dladdr((void *)server_port, &library);
  return atoi(strrchr(library.dli_fname, '-') + 1);
}

// Gives the answer's leading status and points `rest` at what follows it, or gives `lost`. 0 seconds is no limit.
static int32_t ask(int32_t lost, double seconds, char **rest, const char *format, ...) {
  *rest = "The device is not present or does not answer.";
  if (!server) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(server_port())};
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    int fd = socket(AF_INET, SOCK_STREAM, 0), on = 1;
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (connect(fd, (struct sockaddr *)&address, sizeof address)) {
      close(fd);
      return lost;
    }
    server = fdopen(fd, "r");
  }
  struct timeval limit = {.tv_sec = (time_t)(seconds + 0.999)};
  setsockopt(fileno(server), SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
  va_list values;
  va_start(values, format);
  int sent = vdprintf(fileno(server), format, values);
  va_end(values);
  ssize_t length = sent < 0 ? -1 : getline(&answer, &answer_size, server);
  if (length <= 0 || answer[length - 1] != '\n') {
    fclose(server);
    server = NULL;
    return lost;
  }
  answer[strcspn(answer, "\r\n")] = 0;
  int32_t status = (int32_t)strtoll(answer, rest, 10);
  if (**rest == ' ') ++*rest;
  return status;
}
