#include "shapes.hpp"

#define PI 3.14159

namespace geometry {

double scale = 2;

Circle::Circle(double radius) : radius(radius) {}
double Circle::squared() const { return radius * radius; }
double Circle::area() const { return PI * squared(); }
bool Circle::operator<(const Circle &other) const { return radius < other.radius; }

int margin(int count) { return count + 100; }
double margin(double area) { return area / 10; }

double Gauge::scaled() const { return reading * scale; }
void Gauge::raise(double by) { this->reading = scaled() + by; }

double Row::twice(int i) const { return 2 * lengths[i] + count; }

} // namespace geometry
