#include "geometry/mesh_distance.hpp"

#include "geometry/parallel.hpp"

namespace fw {
namespace {

/// Each level halves the triangles, so no tree comes near this.
constexpr std::size_t kDeepestTree = 64;
/// With fewer, a branch of the tree is not worth a thread.
constexpr std::uint32_t kParallelTriangles = 10000;
/// mm. So near to the surface, the way to it and the side of it are rounding.
constexpr double kOnSurface = 1e-6;

[[gnu::always_inline]] inline double square_distance(const Box& box, const Vec3& p) {
  const Vec3 gap{std::max({box.min.x - p.x, 0.0, p.x - box.max.x}),
                 std::max({box.min.y - p.y, 0.0, p.y - box.max.y}),
                 std::max({box.min.z - p.z, 0.0, p.z - box.max.z})};
  return dot(gap, gap);
}

Vec3 nearest_on_edge(const Vec3& a, const Vec3& b, const Vec3& p) {
  const Vec3 edge = b - a;
  const double square = dot(edge, edge);
  return square > 0 ? a + std::clamp(dot(p - a, edge) / square, 0.0, 1.0) * edge : a;
}

/// The foot of the perpendicular where that falls within the triangle; else on an edge that the point is
/// beyond.
Vec3 nearest_on_triangle(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& p) {
  const Vec3 normal = cross(b - a, c - a);
  Vec3 best;
  double least = kInfinity;
  for (const auto& [from, to] : {std::pair(&a, &b), std::pair(&b, &c), std::pair(&c, &a)}) {
    if (dot(cross(*to - *from, p - *from), normal) > 0) continue;
    const Vec3 foot = nearest_on_edge(*from, *to, p);
    if (const double square = dot(foot - p, foot - p); square < least) {
      least = square;
      best = foot;
    }
  }
  return least < kInfinity ? best : p - (dot(p - a, normal) / dot(normal, normal)) * normal;
}

/// +1 or −1 where a ray from `p` along +Z leaves or enters through the triangle, else 0. Neighbours compute
/// their common edge from the same products, so the ray cannot slip between them.
int crossing(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& p) {
  const Vec3 u = a - p, v = b - p, w = c - p;
  const auto side = [](const Vec3& s, const Vec3& t) {
    return s.x * t.y > s.y * t.x ? 1 : s.x * t.y < s.y * t.x ? -1 : 0;
  };
  const int facing = side(u, v);
  if (facing == 0 || side(v, w) != facing || side(w, u) != facing) return 0;
  return dot(u, cross(v, w)) * facing > 0 ? facing : 0;
}

/// Long enough that dividing the triangles at most about triples their number.
double longest_part(const Mesh& mesh) {
  if (mesh.triangles.size() < 2000) return kInfinity;
  Box box;
  for (const Vec3& vertex : mesh.vertices) box.add(vertex);
  double sides = 0;
  for (const auto& [a, b, c] : mesh.triangles)
    sides += distance(mesh.vertices[a], mesh.vertices[b]) + distance(mesh.vertices[a], mesh.vertices[c]);
  return std::max(norm(box.size()) / 100, sides / static_cast<double>(2 * mesh.triangles.size()));
}

/// The part of a convex outline on one side of a plane square to an axis.
std::vector<Vec3> clip(const std::vector<Vec3>& outline, int axis, double at, double side) {
  std::vector<Vec3> kept;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vec3 &a = outline[i], &b = outline[(i + 1) % outline.size()];
    if (side * (a[axis] - at) >= 0) kept.push_back(a);
    if ((a[axis] - at) * (b[axis] - at) < 0) kept.push_back(lerp(a, b, (at - a[axis]) / (b[axis] - a[axis])));
  }
  return kept;
}

}  // namespace

void MeshDistance::add(Triangle part, const std::vector<Vec3>& outline, double longest) {
  Box box;
  for (const Vec3& corner : outline) box.add(corner);
  const int axis = box.size().x >= box.size().y ? 0 : 1;
  if (box.size()[axis] <= longest) {
    part.box = box.grown(1e-9);
    return triangles_.push_back(part);
  }
  const double middle = (box.min[axis] + box.max[axis]) / 2;
  Triangle upper = part;
  part.to[axis] = upper.from[axis] = middle;
  add(part, clip(outline, axis, middle, -1), longest);
  add(upper, clip(outline, axis, middle, 1), longest);
}

MeshDistance::MeshDistance(const Mesh& mesh) {
  const double longest = longest_part(mesh);
  std::uint32_t index = 0;
  std::vector<Vec3> outline;
  triangles_.reserve(mesh.triangles.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    const Triangle whole{mesh.vertices[a], mesh.vertices[b], mesh.vertices[c], index++};
    outline = {whole.a, whole.b, whole.c};
    add(whole, outline, longest);
  }
  nodes_.resize(std::max<std::size_t>(2 * triangles_.size(), 1));
  build(0, 0, static_cast<std::uint32_t>(triangles_.size()));

  const Vec3 size = nodes_[0].box.size();
  cell_size_ =
      std::max({std::cbrt(size.x * size.y * size.z / 16000), std::max({size.x, size.y, size.z}) / 128, 1e-6});
  for (int i = 0; i < 3; ++i) cells_[i] = static_cast<int>(size[i] / cell_size_) + 1;
  grid_.resize(static_cast<std::size_t>(cells_[0]) * cells_[1] * cells_[2]);
  parallel_for(grid_.size(), [&](std::size_t cell) {
    const auto i = static_cast<int>(cell);
    const Vec3 centre = cell_centre({i % cells_[0], i / cells_[0] % cells_[1], i / cells_[0] / cells_[1]});
    grid_[cell] = exact_depth(centre, contains(centre), 3 * cell_size_);
  });
}

void MeshDistance::build(std::uint32_t node, std::uint32_t first, std::uint32_t count) {
  const auto begin = triangles_.begin() + first, end = begin + count;
  Box box, centres;
  for (auto t = begin; t != end; ++t) {
    box.add(t->box.min);
    box.add(t->box.max);
    centres.add(t->box.min + t->box.max);
  }
  nodes_[node] = {box, first, count};
  if (count <= 2) return;
  const Vec3 spread = centres.size();
  const int axis = spread.x >= std::max(spread.y, spread.z) ? 0 : spread.y >= spread.z ? 1 : 2;
  std::ranges::nth_element(begin, begin + count / 2, end, {},
                           [&](const Triangle& t) { return t.box.min[axis] + t.box.max[axis]; });
  // No two nodes divide the triangles at the same place, so that place gives their children theirs.
  const std::uint32_t middle = first + count / 2, children = 2 * middle - 1;
  nodes_[node] = {box, children, 0};
  const auto build_half = [&](std::size_t upper) {
    upper == 0 ? build(children, first, count / 2) : build(children + 1, middle, count - count / 2);
  };
  if (count > kParallelTriangles) return parallel_for(2, build_half);
  build_half(0);
  build_half(1);
}

Vec3 MeshDistance::cell_centre(const std::array<int, 3>& cell) const {
  return nodes_[0].box.min + cell_size_ * Vec3{cell[0] + 0.5, cell[1] + 0.5, cell[2] + 0.5};
}

MeshDistance::Nearest MeshDistance::nearest(const Vec3& point, double reach) const {
  const auto [triangle, foot] = nearest_triangle(point, reach);
  return triangle == nullptr ? Nearest{} : Nearest{fw::distance(foot, point), foot, triangle->index};
}

std::pair<const MeshDistance::Triangle*, Vec3> MeshDistance::nearest_triangle(const Vec3& point,
                                                                              double reach) const {
  std::pair<const Triangle*, Vec3> best;
  double least = reach * reach;
  std::array<std::pair<std::uint32_t, double>, kDeepestTree> stack;
  int depth = 0;
  stack[depth++] = {0, 0};
  while (depth > 0) {
    const auto [index, bound] = stack[--depth];
    if (bound > least) continue;
    const Node& node = nodes_[index];
    for (std::uint32_t i = 0; i < node.count; ++i) {
      const Triangle& t = triangles_[node.first + i];
      const Vec3 foot = nearest_on_triangle(t.a, t.b, t.c, point);
      if (const double square = dot(foot - point, foot - point); square < least) {
        least = square;
        best = {&t, foot};
      }
    }
    if (node.count > 0) continue;
    stack[depth] = {node.first, square_distance(nodes_[node.first].box, point)};
    stack[depth + 1] = {node.first + 1, square_distance(nodes_[node.first + 1].box, point)};
    if (stack[depth].second < stack[depth + 1].second) std::swap(stack[depth], stack[depth + 1]);
    depth += 2;
  }
  return best;
}

bool MeshDistance::contains(const Vec3& point) const {
  // Off the round numbers on which programs and models both lie, so that the ray meets no edge.
  const Vec3 p = point + Vec3{1.41421356e-7, 1.73205081e-7, 0};
  std::array<std::uint32_t, kDeepestTree> stack;
  int depth = 0, winding = 0;
  stack[depth++] = 0;
  while (depth > 0) {
    const Node& node = nodes_[stack[--depth]];
    const Box& box = node.box;
    if (p.x < box.min.x || p.x > box.max.x || p.y < box.min.y || p.y > box.max.y || p.z > box.max.z) continue;
    for (std::uint32_t i = 0; i < node.count; ++i) {
      const Triangle& t = triangles_[node.first + i];
      if (p.x >= t.from[0] && p.x < t.to[0] && p.y >= t.from[1] && p.y < t.to[1])
        winding += crossing(t.a, t.b, t.c, p);
    }
    if (node.count > 0) continue;
    stack[depth++] = node.first;
    stack[depth++] = node.first + 1;
  }
  return winding > 0;
}

Distance MeshDistance::exact_depth(const Vec3& point, bool inside, double reach) const {
  const auto [t, foot] = nearest_triangle(point, reach);
  const double sign = inside ? 1 : -1;
  if (t == nullptr) return {sign * reach, {}};
  const double away = fw::distance(point, foot);
  return {sign * away,
          away < kOnSurface ? normalized(cross(t->c - t->a, t->b - t->a)) : (sign / away) * (point - foot)};
}

std::pair<const Distance&, double> MeshDistance::coarse_depth(const Vec3& point) const {
  std::array<int, 3> cell{};
  for (int i = 0; i < 3; ++i) {
    cell[i] =
        static_cast<int>(std::clamp((point[i] - nodes_[0].box.min[i]) / cell_size_, 0.0, cells_[i] - 1.0));
  }
  return {grid_[cell[0] + cells_[0] * (cell[1] + static_cast<std::size_t>(cells_[1]) * cell[2])],
          fw::distance(point, cell_centre(cell))};
}

Distance MeshDistance::depth(const Vec3& point, double enough) const {
  const auto [coarse, away] = coarse_depth(point);
  const double sure = std::abs(coarse.value) - away;
  if (coarse.value > 0 ? sure > enough : sure > cell_size_)
    return {std::copysign(sure, coarse.value), coarse.gradient};
  const bool inside = sure > 0 ? coarse.value > 0 : contains(point);
  const double reach = std::abs(coarse.value) + away + 1e-6;
  return exact_depth(point, inside, inside ? std::min(reach, 2 * enough) : reach);
}

bool MeshDistance::holds(const Vec3& point, double margin) const {
  const auto [coarse, away] = coarse_depth(point);
  if (coarse.value + away < margin && coarse.value < 3 * cell_size_) return false;
  return contains(point) && nearest(point, margin).distance == kInfinity;
}

Excess MeshDistance::excess(const Hull& hull, const Box& box, double enough) const {
  const Vec3& centre = hull.centre;
  const Box near = box.grown(std::max(0.0, -enough));
  std::array<std::uint32_t, kDeepestTree> stack;
  int depth = 0;
  stack[depth++] = 0;
  while (depth > 0) {
    const Node& node = nodes_[stack[--depth]];
    if (node.box.clipped(near).empty()) continue;
    for (std::uint32_t i = 0; i < node.count; ++i) {
      const Triangle& t = triangles_[node.first + i];
      if (t.box.clipped(near).empty()) continue;
      const Vec3 inward = normalized(cross(t.c - t.a, t.b - t.a));
      const Excess behind = plane_excess(hull, t.a, {0, inward});
      if (behind.value <= enough) continue;
      // The whole triangle lies beyond the plane through its nearest point.
      const Vec3 foot = nearest_on_triangle(t.a, t.b, t.c, centre);
      const Excess beyond =
          foot == centre ? behind : plane_excess(hull, foot, {0, normalized(foot - centre)});
      if (beyond.value > enough) return beyond.value < behind.value ? beyond : behind;
    }
    if (node.count > 0) continue;
    stack[depth++] = node.first;
    stack[depth++] = node.first + 1;
  }
  return {enough};
}

}  // namespace fw
