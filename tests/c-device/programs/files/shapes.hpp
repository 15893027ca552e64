#pragma once

namespace geometry {

class Circle {
public:
  Circle(double radius);
  double area() const;
  bool operator<(const Circle &other) const;

private:
  double squared() const;
  double radius;
};

double margin(double area);
int margin(int count);

// Uses a global, so the device calls a copy of it.
struct Gauge {
  double reading;
  double scaled() const;
  void raise(double by = 1);
};

extern double scale;

class Row {
public:
  Row(int count, double *lengths) : count(count), lengths(lengths) {}
  double total() const;

private:
  double twice(int i) const;
  int count;
  double *lengths;
};

} // namespace geometry
