// Direct-sum gravity with a small vector class, a functor, a lambda and std::vector storage.
#include <cmath>
#include <cstdio>
#include <vector>

struct Vec3 {
  double x, y, z;

  Vec3 &operator+=(const Vec3 &other) {
    x += other.x;
    y += other.y;
    z += other.z;
    return *this;
  }
  double norm2() const { return x * x + y * y + z * z; }
};

inline Vec3 operator-(const Vec3 &a, const Vec3 &b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vec3 operator*(double s, const Vec3 &a) { return {s * a.x, s * a.y, s * a.z}; }

struct Body {
  Vec3 position, velocity;
  double mass;
};

// Plummer's softened inverse-square law.
struct Gravity {
  double softening;

  Vec3 operator()(const Vec3 &offset, double mass) const {
    const double r2 = offset.norm2() + softening * softening;
    return (mass / (r2 * std::sqrt(r2))) * offset;
  }
};

static void advance(std::vector<Body> &system, const Gravity gravity, double dt, int steps) {
  Body *bodies = system.data();
  const int n = static_cast<int>(system.size());
  auto over_step = [dt](const Vec3 &rate) { return dt * rate; };

#pragma acc data copy(bodies[0:n])
  for (int step = 0; step < steps; step++) {
#pragma acc parallel loop firstprivate(gravity)
    for (int i = 0; i < n; i++) {
      Vec3 pull{0, 0, 0};
#pragma acc loop seq
      for (int j = 0; j < n; j++)
        pull += gravity(bodies[j].position - bodies[i].position, bodies[j].mass);
      bodies[i].velocity += over_step(pull);
    }
#pragma acc parallel loop
    for (int i = 0; i < n; i++) {
      auto &body = bodies[i];
      body.position += over_step(body.velocity);
    }
  }
}

int main() {
  std::vector<Body> system;
  for (int i = 0; i < 96; i++) {
    const double angle = 0.37 * i, radius = 1 + 0.02 * i;
    const Vec3 position{radius * std::cos(angle), radius * std::sin(angle), 0.01 * (i % 7)};
    system.push_back({position, {-0.3 * position.y, 0.3 * position.x, 0}, 0.01});
  }
  advance(system, Gravity{0.05}, 0.01, 5);

  double kinetic = 0;
  for (const Body &body : system)
    kinetic += 0.5 * body.mass * body.velocity.norm2();
  std::printf("kinetic energy %.9f\n", kinetic);
  std::printf("first body at %.9f %.9f\n", system[0].position.x, system[0].position.y);
}
