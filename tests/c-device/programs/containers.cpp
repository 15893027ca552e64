// Classes that keep their own data on the device, and standard containers that do not.
#include <algorithm>
#include <concepts>
#include <cstdio>
#include <memory>
#include <numbers>
#include <span>
#include <vector>

using namespace std;

namespace {
const int length = 8;
const double table[3] = {1, 2, 3};
double square(double x) { return x * x; }
} // namespace

template <typename T> class Field {
  T *items;
  size_t count;

public:
  explicit Field(size_t count) : items(new T[count]), count(count) {
#pragma acc enter data copyin(this) create(items[0:count])
  }
  ~Field() {
#pragma acc exit data delete(items[0:count], this)
    delete[] items;
  }
  T &operator[](size_t i) { return items[i]; }
  size_t size() const { return count; }
  void fetch() {
#pragma acc update self(items[0:count])
  }
  void twice() {
#pragma acc parallel loop present(this)
    for (size_t i = 0; i < size(); i++) (*this)[i] *= 2;
  }
  Field &operator+=(const Field &other) {
#pragma acc parallel loop present(items, other)
    for (size_t i = 0; i < count; i++) items[i] += other.items[i];
    return *this;
  }
};

template <class Container> void number(Container &all) {
#pragma acc parallel loop present(all)
  for (size_t i = 0; i < all.size(); i++) all[i] = i;
}

template <floating_point T> T dot(span<const T> a, span<const T> b) {
  T sum{};
#pragma acc parallel loop reduction(+:sum)
  for (size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

struct Model {
  vector<double> u;
  int hits = 0;
  static int rate;

  template <int Sign> void step() {
    auto advance = [this](double dt) {
#pragma acc parallel loop
      for (int i = 0; i < length; i++) {
        if constexpr (Sign > 0) u[i] += dt * rate + square(table[i % 3]);
#pragma acc atomic
        hits++;
      }
    };
    advance(numbers::pi);
  }
};
int Model::rate = 3;

enum class Mode : char { off, on };

int main() {
  Field<float> a(length), b(length);
  number(a);
  number(b);
  a.twice();
  a += b;
  a.fetch();

  Model model{vector<double>(length, 1)};
  model.step<1>();

  auto owned = make_unique<int[]>(length);
  const auto [low, high] = pair(2, 5);
  const int offset = 100;
  Mode mode = Mode::on;
#pragma acc parallel loop copyout(owned[0:length])
  for (auto i = 0; i < length; i++) owned[i] = mode == Mode::on ? clamp(i, low, high) + max(offset, length) : 0;
  printf("%g %.6f %d %d\n", a[3], dot<double>(model.u, model.u), model.hits, owned[7]);
}
