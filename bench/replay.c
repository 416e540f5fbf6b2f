/* An adapter that costs next to nothing: for each line of input, it writes the next line of a file of recorded replies. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

int main(int argc, char **argv) {
  static char input[1 << 18];
  char *reply = NULL;
  size_t room = 0;
  FILE *replies = argc == 2 ? fopen(argv[1], "r") : NULL;
  if (!replies) {
    fputs("usage: replay REPLIES\n", stderr);
    return 2;
  }
  for (ssize_t count; (count = read(STDIN_FILENO, input, sizeof input)) > 0; fflush(stdout)) {
    for (char *at = input; (at = memchr(at, '\n', input + count - at)); at++) {
      if (getline(&reply, &room, replies) < 0) return 1;
      fputs(reply, stdout);
    }
  }
  return 0;
}
