#include <stdio.h>

#define N 8
#define CHECK(test) ((test) ? 0 : (failures++, printf("%s:%d\n", __FILE__, __LINE__)))

extern int failures;
double twice(double x);
void check_data(void);
