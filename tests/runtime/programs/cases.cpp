// One unit, so that the headers are compiled once.
#include "api_cases.h"
#include "memory_cases.h"
#include "pointer_cases.h"
#include "queue_cases.h"
#include "scenarios.h"
#include "table_cases.h"
#include <cstring>

int main(int count, char **arguments) {
  for (const Case *known = Case::first; known && count == 2; known = known->next)
    if (std::strcmp(known->name, arguments[1]) == 0) {
      known->run();
      return 0;
    }
  std::puts("no such case");
  return 2;
}
