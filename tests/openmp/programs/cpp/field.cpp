// Members, templates and lambdas in regions.
#include <complex>
#include <vector>

template <class T> class Field {
public:
  explicit Field(int size) : size(size), values(new T[size]()) {
#pragma acc enter data copyin(this[0 : 1], values[0 : size])
  }
  ~Field() {
#pragma acc exit data delete(values[0 : size], this[0 : 1])
    delete[] values;
  }
  template <class F> void apply(F f) {
#pragma acc parallel loop present(values[0 : size])
    for (int i = 0; i < size; i++)
      values[i] = f(at(i), i);
  }
  T sum() const {
    T total = 0;
#pragma acc parallel loop reduction(+ : total) default(present)
    for (int i = 0; i < size; i++)
      total += values[i];
    return total;
  }

private:
#pragma acc routine seq
  T at(int i) const { return values[i]; }
  int size;
  T *values;
};

int main() {
  Field<double> field(10);
  const double step = 2;
  field.apply([=](double value, int i) { return value + step * i; });
  std::vector<std::complex<double>> points(4, {1, 2});
  const std::complex<double> *data = points.data();
  std::complex<double> total = 0;
#pragma acc parallel loop reduction(+ : total) copyin(data[0 : 4])
  for (int i = 0; i < 4; i++)
    total += data[i];
  return !(field.sum() == 90 && total.imag() == 8);
}
