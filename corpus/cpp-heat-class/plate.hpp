// A plate whose temperature relaxes toward that of its edges. The field lives on the device for as
// long as the object does.
#ifndef PLATE_HPP
#define PLATE_HPP

#include <algorithm>
#include <cmath>

namespace heat {

constexpr int hot = 100;

template <class Real> class Plate {
public:
  Plate(int rows, int columns)
      : rows(rows), columns(columns), now(new Real[rows * columns]), next(new Real[rows * columns]) {
#pragma acc enter data copyin(this[0:1])
#pragma acc enter data create(now[0:rows * columns], next[0:rows * columns])
#pragma acc parallel loop collapse(2) present(this, now, next)
    for (int i = 0; i < rows; i++)
      for (int j = 0; j < columns; j++)
        now[at(i, j)] = next[at(i, j)] = Real(i == 0 ? hot : 0);
  }

  ~Plate() {
#pragma acc exit data delete(now[0:rows * columns], next[0:rows * columns])
#pragma acc exit data delete(this[0:1])
    delete[] now;
    delete[] next;
  }

  Plate(const Plate &) = delete;
  Plate &operator=(const Plate &) = delete;

  // One sweep; gives the largest change.
  Real relax();

  Real mean() const {
    Real sum = 0;
#pragma acc parallel loop reduction(+:sum) present(this, now)
    for (int k = 0; k < rows * columns; k++)
      sum += this->now[k];
    return sum / (rows * columns);
  }

private:
  int at(int i, int j) const { return i * columns + j; }

  const int rows, columns;
  Real *now, *next;
};

template <class Real> Real Plate<Real>::relax() {
  Real change = 0;
#pragma acc parallel loop collapse(2) reduction(max:change) present(this, now, next)
  for (int i = 1; i < rows - 1; i++) {
    for (int j = 1; j < columns - 1; j++) {
      auto around = now[at(i - 1, j)] + now[at(i + 1, j)] + now[at(i, j - 1)] + now[at(i, j + 1)];
      next[at(i, j)] = around / 4;
      change = std::max(change, std::abs(next[at(i, j)] - now[at(i, j)]));
    }
  }
#pragma acc parallel loop present(this, now, next)
  for (int k = 0; k < rows * columns; k++)
    now[k] = next[k];
  return change;
}

} // namespace heat

#endif
