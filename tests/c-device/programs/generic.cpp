// Templates, lambdas, references, auto and the standard library in regions.
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstdio>
#include <limits>
#include <vector>

constexpr int n = 16;
constexpr double ceiling = 9.5;

struct Square {
  double operator()(double x) const { return x * x; }
};

template <class T> T cube(T x) { return x * x * x; }
inline int pick(int x) { return x + 1; }
inline double pick(double x) { return x - 1; }

template <class F> double sum_of(F f, const double *values) {
  double sum = 0;
#pragma acc parallel loop reduction(+:sum) copyin(values[0:n]) firstprivate(f)
  for (int i = 0; i < n; i++) sum += f(values[i]);
  return sum;
}

template <class Container> auto smallest(const Container &all) {
  auto values = all.data();
  const auto count = all.size();
  using Value = typename Container::value_type;
  Value least = std::numeric_limits<Value>::max();
#pragma acc parallel loop reduction(min:least) copyin(values[0:count])
  for (std::size_t i = 0; i != count; ++i) least = std::min(least, values[i]);
  return least;
}

template <class Pointer, class Vector> void add_into(Pointer to, const Vector &from) {
#pragma acc parallel loop copy(to[0:from.size()]) copyin(from[0:from.size()])
  for (std::size_t i = 0; i < from.size(); i++) to[i] += from[i];
}

static void scale(double (&values)[n], const double &factor, double &total) {
#pragma acc parallel loop reduction(+:total) copy(values)
  for (int i = 0; i < n; i++) {
    double &value = values[i];
    value = std::min(value * factor, ceiling) + cube(i % 2) + pick(i) + pick(0.5);
    total += value;
  }
}

static void lambdas(double *values) {
  using std::sqrt;
  const int stride = 2;
  double shift = 0.5;
  auto moved = [=](int i) { return values[i] + shift; };
  auto store = [&](int i, auto value) { values[i] = sqrt(value); };
#pragma acc parallel loop copy(values[0:n])
  for (int i = 0; i < n; i += stride) {
    auto halve = [&](double x) { return x / stride; };
    store(i, halve(moved(i)));
  }
  auto clear = [&](int from) {
#pragma acc parallel loop copy(values[0:n])
    for (int i = from; i < n; i++) values[i] = 0;
  };
  clear(n - 2);
}

template <class Body> void for_each_index(int count, Body body) {
#pragma acc parallel loop
  for (int i = 0; i < count; i++) body(i);
}

template <class Body> void for_all(Body &&body) { for_each_index(n, std::forward<Body>(body)); }

double step = 0.25;

static void passed_lambdas(double *values) {
  int weights[n] = {3, 1, 2};
  const double gain = values[1];
#pragma acc data copy(values[0:n]) copyin(weights)
  {
    for_each_index(n, [=](int i) { values[i] += pick(gain) * weights[i]; });
    auto nudge = [&](auto i) { values[i] += step * weights[i]; };
    for_all(nudge);
  }
  std::printf("%.9f\n", values[2]);
}

static void arrays() {
  std::array<int, 4> weights{1, 2, 3, 4};
  std::array<double, n> out;
#pragma acc parallel loop copyin(weights) copyout(out)
  for (int i = 0; i < n; i++) {
    std::array<double, 2> both{0.5 * i, 1};
    if (int odd = i % 2; odd) std::swap(both[0], both[1]);
    out[i] = both[0];
    for (int weight : weights) out[i] += weight * both.size();
  }
#pragma acc parallel loop copy(out)
  for (auto &value : out) value *= 2;
  std::printf("%g %g\n", out[4], out[5]);
}

static void containers(const std::vector<int> &weights) {
  std::vector<double> u(n, 1), v(n);
#pragma acc data copy(u.data()[0:n], v[0:v.size()])
  for (int step = 0; step < 3; step++) {
#pragma acc parallel loop copyin(weights)
    for (std::size_t i = 0; i < v.size(); i++) {
      v[i] = u[i] + i;
      for (int weight : weights) v[i] += weight;
    }
    u.swap(v);
  }
#pragma acc parallel loop
  for (double &value : u) value += 0.5;
  std::printf("%g %g\n", u[3], v[3]);
}

using Phase = std::complex<double>;
struct Wave {
  Phase amplitude;
};

static Phase turn(Phase z) { return z * Phase(0, 1); }

static void complex_numbers() {
  std::vector<Phase> storage(n);
  Phase *z = storage.data();
  Wave waves[2] = {{{1, 2}}, {{3, 4}}};
  const std::complex<double> offset(0.5, -1);
  double power = 0;
#pragma acc parallel loop copyout(z[0:n]) copyin(waves) reduction(+:power)
  for (int i = 0; i < n; i++) {
    const std::complex<double> unit = std::polar(1.0, 0.1 * i);
    z[i] = turn(unit * waves[i % 2].amplitude + offset) / std::conj(unit);
    power += std::norm(z[i]) + z[i].real();
  }
  std::printf("%.9f %.9f %.9f\n", z[3].real(), z[3].imag(), power);
}

static void local_type() {
  struct Cell {
    int id;
    float weight;
  };
  Cell cells[n];
#pragma acc parallel loop copyout(cells)
  for (int i = 0; i < n; i++) cells[i] = Cell{i, 0.5f * i};
  std::printf("%d %g\n", cells[3].id, cells[5].weight);
}

int main() {
  double values[n], total = 0;
  for (int i = 0; i < n; i++) values[i] = i;
  const double bias = 3;
  std::printf("%g %g\n", sum_of(Square{}, values), sum_of([=](double x) { return x + bias; }, values));
  std::printf("%g %d\n", smallest(std::vector<float>{3, 1.5f, 2}), smallest(std::array<int, 2>{4, -2}));
  add_into(values, std::vector<int>{1, 2, 3});
  scale(values, 1.5, total);
  lambdas(values);
  std::printf("%g %.9f %g\n", total, values[4], values[n - 1]);
  passed_lambdas(values);
  arrays();
  containers({1, 2});
  complex_numbers();
  local_type();
}
