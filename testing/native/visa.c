// The VISA functions that Standwave calls, with the types of visatype.h. What they do is in visa-bridge.ts.
#include "bridge.h"

#define CONN_LOST ((int32_t)0xBFFF00A6)
#define ASK(...) ask(CONN_LOST, 0, &rest, __VA_ARGS__)

int32_t viOpenDefaultRM(uint32_t *manager) {
  char *rest;
  int32_t status = ASK("manager\n");
  *manager = strtoul(rest, NULL, 10);
  return status;
}

int32_t viFindNext(uint32_t list, char name[256]) {
  char *rest;
  int32_t status = ASK("next %u\n", list);
  snprintf(name, 256, "%s", rest);
  return status;
}

int32_t viFindRsrc(uint32_t manager, const char *pattern, uint32_t *list, uint32_t *count, char name[256]) {
  char *rest;
  int32_t status = ASK("find %u %s\n", manager, pattern);
  if (status < 0) return status;
  sscanf(rest, "%u %u", list, count);
  return viFindNext(*list, name);
}

int32_t viOpen(uint32_t manager, const char *name, uint32_t mode, uint32_t timeout, uint32_t *session) {
  char *rest;
  int32_t status = ASK("open %u %s %u %u\n", manager, name, mode, timeout);
  *session = strtoul(rest, NULL, 10);
  return status;
}

int32_t viClose(uint32_t handle) {
  char *rest;
  return ASK("close %u\n", handle);
}

int32_t viClear(uint32_t session) {
  char *rest;
  return ASK("clear %u\n", session);
}

int32_t viSetAttribute(uint32_t session, uint32_t attribute, uintptr_t value) {
  char *rest;
  return ASK("set %u %u %ju\n", session, attribute, (uintmax_t)value);
}

int32_t viGetAttribute(uint32_t session, uint32_t attribute, void *value) {
  char *rest;
  int32_t status = ASK("get %u %u\n", session, attribute);
  if (status < 0) return status;
  // The resource's name is text, and a line's state a ViInt16.
  if (attribute == 0xBFFF0002) snprintf(value, 256, "%s", rest);
  else *(int16_t *)value = atoi(rest);
  return status;
}

int32_t viWrite(uint32_t session, const unsigned char *bytes, uint32_t count, uint32_t *written) {
  char *rest, *hex = calloc(2 * count + 1, 1);
  for (uint32_t i = 0; i < count; i++) sprintf(hex + 2 * i, "%02x", bytes[i]);
  int32_t status = ASK("write %u %s\n", session, hex);
  free(hex);
  *written = status < 0 ? 0 : count;
  return status;
}

int32_t viRead(uint32_t session, unsigned char *bytes, uint32_t count, uint32_t *read) {
  char *rest;
  int32_t status = ASK("read %u %u\n", session, count);
  *read = status == CONN_LOST ? 0 : strlen(rest) / 2;
  for (uint32_t i = 0; i < *read; i++) bytes[i] = strtoul((char[]){rest[2 * i], rest[2 * i + 1], 0}, NULL, 16);
  return status;
}

int32_t viStatusDesc(uint32_t handle, int32_t status, char text[256]) {
  char *rest;
  int32_t result = ASK("describe %u %d\n", handle, status);
  snprintf(text, 256, "%s", rest);
  return result;
}
