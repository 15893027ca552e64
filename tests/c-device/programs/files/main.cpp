// Regions that call functions and methods which another file defines.
#include "shapes.hpp"
#include <cstdio>

using namespace geometry;

double geometry::Row::total() const {
  double sum = 0;
#pragma acc parallel loop reduction(+:sum) copyin(lengths[0:count])
  for (int i = 0; i < count; i++) sum += twice(i) + lengths[i];
  return sum;
}

int main() {
  double areas[6];
  Gauge gauges[6];
#pragma acc parallel loop copyout(areas, gauges)
  for (int i = 0; i < 6; i++) {
    const Circle circle(i);
    areas[i] = margin(circle.area()) + margin(i) + (circle < Circle(3));
    gauges[i].reading = i;
    (gauges + i)->raise(2);
  }
  std::printf("%g %g %g %g\n", areas[2], areas[5], gauges[4].reading, Row(6, areas).total());
}
