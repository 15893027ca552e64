/* A file with no OpenACC, whose function a region calls. */
#include "checks.h"

int failures;

double twice(double x) { return 2 * x; }
