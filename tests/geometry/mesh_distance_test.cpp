#include "geometry/mesh_distance.hpp"

#include <random>

#include "tests/support/catch.hpp"

namespace fw {
namespace {

TEST_CASE("A disc whose ends are fans of slivers has a cylinder's depths") {
  constexpr std::uint32_t kSides = 800;
  Mesh mesh;
  for (std::uint32_t i = 0; i < kSides; ++i) {
    const double angle = kTau * i / kSides;
    for (const double z : {0.0, 10.0})
      mesh.vertices.push_back({40 * std::cos(angle), 40 * std::sin(angle), z});
    const std::uint32_t here = 2 * i, next = 2 * ((i + 1) % kSides);
    mesh.triangles.insert(mesh.triangles.end(), {{here, next, next + 1}, {here, next + 1, here + 1}});
    if (here != 0 && next != 0)
      mesh.triangles.insert(mesh.triangles.end(), {{0, next, here}, {1, here + 1, next + 1}});
  }
  const MeshDistance distances(mesh);
  std::mt19937 random(5);
  std::uniform_real_distribution<double> across(-42, 42), up(-2, 12);
  int wrong = 0;
  for (int i = 0; i < 3000; ++i) {
    // Half of them on whole numbers, where the parts of a triangle meet.
    Vec3 p{across(random), across(random), up(random)};
    if (i % 2 == 0) p = {std::round(p.x), std::round(p.y), p.z};
    const double side = 40 - std::hypot(p.x, p.y), end = std::min(p.z, 10 - p.z);
    const double depth = side < 0 && end < 0 ? -std::hypot(side, end) : std::min(side, end);
    if (std::abs(depth) > 0.001 && distances.contains(p) != (depth > 0)) ++wrong;
    if (std::abs(distances.nearest(p, 20).distance - std::abs(depth)) > 0.001) ++wrong;
  }
  CHECK(wrong == 0);
  // On the surface itself, the depth still grows inward.
  for (int i = 0; i < 100; ++i) {
    CHECK(distances.depth({across(random) / 2, across(random) / 2, 10}, 1).gradient.z == Approx(-1));
    const Vec3 on_side = lerp(mesh.vertices[0], mesh.vertices[3], (i + 1) / 102.0);
    CHECK(distances.depth(on_side, 1).gradient.x == Approx(-1).margin(1e-4));
  }
}

}  // namespace
}  // namespace fw
