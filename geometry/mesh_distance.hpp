// Signed distance to a closed triangle mesh.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "geometry/mesh.hpp"
#include "geometry/sweeps.hpp"

namespace fw {

class MeshDistance {
 public:
  explicit MeshDistance(const Mesh& mesh);

  /// Positive inside. Exact near the surface; far from it, and inside beyond `enough`, nearer to 0 than the
  /// truth.
  Distance depth(const Vec3& point, double enough) const;

  struct Nearest {
    double distance = kInfinity;
    Vec3 point;
    std::uint32_t triangle = 0;  ///< In the mesh's order.
  };
  /// The distance stays infinite where nothing lies within `reach`.
  Nearest nearest(const Vec3& point, double reach) const;
  bool contains(const Vec3& point) const;
  /// Whether the point lies more than `margin` inside. Quicker than its depth.
  bool holds(const Vec3& point, double margin) const;
  /// As Blank::excess, for a hull within `box`: by a plane between it and each triangle near it.
  Excess excess(const Hull& hull, const Box& box, double enough) const;

 private:
  /// A triangle, or for a long one its part in one column of space. Whole, its box would overlap hundreds.
  struct Triangle {
    Vec3 a, b, c;
    std::uint32_t index;
    Box box;
    /// From X and Y, up to but not at X and Y: just one part answers for a ray along Z.
    std::array<double, 2> from{-kInfinity, -kInfinity}, to{kInfinity, kInfinity};
  };
  void add(Triangle part, const std::vector<Vec3>& outline, double longest);
  /// A leaf holds `count` triangles from `first`; any other node has its two children at `first`.
  struct Node {
    Box box;
    std::uint32_t first = 0, count = 0;
  };
  void build(std::uint32_t node, std::uint32_t first, std::uint32_t count);
  /// With the point of it that is nearest; no triangle where none lies within `reach`.
  std::pair<const Triangle*, Vec3> nearest_triangle(const Vec3& point, double reach) const;
  Distance exact_depth(const Vec3& point, bool inside, double reach) const;
  /// The depth at the nearest centre of the grid, and how far away that is.
  std::pair<const Distance&, double> coarse_depth(const Vec3& point) const;
  Vec3 cell_centre(const std::array<int, 3>& cell) const;

  std::vector<Triangle> triangles_;
  std::vector<Node> nodes_;
  /// Depths at the centres of a coarse grid, which answer for most points without a search.
  std::vector<Distance> grid_;
  std::array<int, 3> cells_{};
  double cell_size_ = 0;
};

}  // namespace fw
