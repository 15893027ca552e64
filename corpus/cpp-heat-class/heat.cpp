// Relaxes a plate in single and in double precision, with regions in a class template's header.
#include "plate.hpp"
#include <cstdio>

template <class Real> static void run(const char *precision) {
  heat::Plate<Real> plate(24, 40);
  Real change = 0;
  for (int sweep = 0; sweep < 20; sweep++)
    change = plate.relax();
  std::printf("%s: mean %.3f, last change %.3f\n", precision, plate.mean(), change);
}

int main() {
  run<float>("float");
  run<double>("double");
}
