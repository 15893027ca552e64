/* Appends to ACC2CUDA_PROBE_FILE, a whole line at a time, from any thread or process. */
#ifndef ACC2CUDA_PROBE_FILE_H
#define ACC2CUDA_PROBE_FILE_H

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void note(const char *line) {
  const char *path = getenv("ACC2CUDA_PROBE_FILE");
  int file = path ? open(path, O_WRONLY | O_APPEND | O_CREAT, 0600) : -1;
  if (file < 0)
    return;
  if (write(file, line, strlen(line)) < 0)
    abort();
  close(file);
}

#endif
