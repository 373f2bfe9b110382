#include "geometry/surface.hpp"

#include "geometry/crossing.hpp"
#include "geometry/parallel.hpp"
#include "geometry/station.hpp"

namespace fw {
namespace {

SurfacePoint cross_surface(Stock::View& view, const Vec3& solid, const Vec3& air) {
  const Depth bound = view.probe(air, kLeastLayer);
  const auto line = [&](double t) { return CurvePoint{lerp(solid, air, t), air - solid}; };
  const Crossing crossing = find_crossing(view, line, 0, 1, bound, kLeastLayer, 2e-4 / distance(solid, air));
  return {lerp(solid, air, crossing.at), -crossing.bound.gradient, crossing.bound.by};
}

/// A later pass over the same surface ties with the one that made it.
void credit_first_sweep(Stock::View& view, SurfacePoint& point) {
  if (point.by != Depth::kBlank)
    point.by = std::min(point.by, view.first_within(point.point, 0.3 * kLeastLayer));
}

/// The point nearest to the crossings' tangent planes, held lightly to their middle where those do not fix
/// it.
Vec3 meet_planes(std::span<const SurfacePoint> crossings) {
  constexpr double kHold = 0.002;
  Vec3 middle;
  for (const SurfacePoint& c : crossings) middle += c.point / static_cast<double>(crossings.size());
  Transform normal_matrix{kHold * kUnitX, kHold * kUnitY, kHold * kUnitZ, {}};
  Vec3 pull;
  for (const SurfacePoint& c : crossings) {
    normal_matrix.x += c.normal.x * c.normal;
    normal_matrix.y += c.normal.y * c.normal;
    normal_matrix.z += c.normal.z * c.normal;
    pull += dot(c.normal, c.point - middle) * c.normal;
  }
  return middle + normal_matrix.inverse().direction(pull);
}

class Mesher {
 public:
  Mesher(const Stock& stock, double vertices);
  StockSurface run();

 private:
  using Place = std::array<int, 3>;
  /// The cells of one slice of the grid that the surface passes through, by rising index.
  struct Slice {
    std::vector<std::size_t> cells;
    /// The grid's edges that the surface crosses, from the nodes of this slice: three times the node's index
    /// plus the edge's axis, rising.
    std::vector<std::size_t> edges;
    std::vector<SurfacePoint> crossings;  ///< Beside the edges.
    std::vector<Vec3> vertices;
    std::vector<SurfacePoint> points;
    std::vector<std::array<std::uint32_t, 3>> triangles;
    std::uint32_t first = 0;
  };
  std::size_t index(const Place& p) const {
    return p[0] + counts_[0] * (p[1] + static_cast<std::size_t>(counts_[1]) * p[2]);
  }
  Vec3 node(const Place& p) const { return origin_ + Vec3{p[0] * step_.x, p[1] * step_.y, p[2] * step_.z}; }
  static Place corner(const Place& p, int i) {
    return {p[0] + (i & 1), p[1] + (i >> 1 & 1), p[2] + (i >> 2)};
  }
  bool solid(const Place& p) const { return solid_[index(p)] != 0; }
  Stock::View view() const { return {stock_, stock_.sweeps().size()}; }
  void classify(Stock::View& view, const Place& low, const Place& high, bool in_blank);
  void cross_edges(int z);
  const SurfacePoint& crossing(const Place& from, int axis) const;
  void place_vertices(int z);
  void place_vertex(Stock::View& view, const Place& cell, Slice& slice) const;
  void join_vertices(int z);
  std::uint32_t vertex_of(const Place& cell) const;

  const Stock& stock_;
  Vec3 origin_, step_;
  Place counts_{};
  std::vector<std::uint8_t> solid_;
  std::vector<Slice> slices_;
};

Mesher::Mesher(const Stock& stock, double vertices) : stock_(stock) {
  const Box& box = stock.blank().bounds();
  const Vec3 size = box.size();
  const double cell = std::sqrt(2 * (size.x * size.y + size.y * size.z + size.z * size.x) / vertices);
  for (int i = 0; i < 3; ++i) {
    // A node on either side is in air. The odd offset keeps nodes off the round numbers where faces lie.
    const int inside = std::clamp(static_cast<int>(size[i] / cell), 8, 4000);
    step_[i] = size[i] / inside;
    origin_[i] = box.min[i] - 0.4812 * step_[i];
    counts_[i] = inside + 2;
  }
  solid_.resize(index({0, 0, counts_[2]}));
  slices_.resize(counts_[2]);
}

/// Marks the nodes from `low` up to but not at `high`. A mesh is dear to ask, so a block that its surface
/// does not pass through is settled at once.
void Mesher::classify(Stock::View& view, const Place& low, const Place& high, bool in_blank) {
  const Vec3 first = node(low), last = node({high[0] - 1, high[1] - 1, high[2] - 1}), size = last - first;
  const Blank& blank = stock_.blank();
  if (!in_blank && !blank.convex() && (high[0] - low[0]) * (high[1] - low[1]) * (high[2] - low[2]) > 2) {
    const double reach = norm(size) / 2 + 2 * kLeastLayer,
                 depth = blank.depth((first + last) / 2, reach).value;
    if (depth < -reach) return;
    in_blank = depth > reach;
    if (!in_blank) {
      const int axis = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
      Place lower_end = high, upper_start = low;
      lower_end[axis] = upper_start[axis] = (low[axis] + high[axis]) / 2;
      classify(view, low, lower_end, false);
      return classify(view, upper_start, high, false);
    }
  }
  for (Place p = low; p[2] < high[2]; ++p[2]) {
    for (p[1] = low[1]; p[1] < high[1]; ++p[1]) {
      for (p[0] = low[0]; p[0] < high[0]; ++p[0]) {
        const Vec3 point = node(p);
        const bool cut = view.probe_sweeps(point, kLeastLayer).by != kNoSweep;
        solid_[index(p)] = !cut && (in_blank || blank.holds(point, kLeastLayer)) ? 1 : 0;
      }
    }
  }
}

/// Four cells share each edge, so its crossing is found once, beforehand.
void Mesher::cross_edges(int z) {
  Stock::View stock = view();
  Slice& slice = slices_[z];
  for (Place p{0, 0, z}; p[1] + 1 < counts_[1]; ++p[1]) {
    const std::array rows{&solid_[index({0, p[1], z})], &solid_[index({1, p[1], z})],
                          &solid_[index({0, p[1] + 1, z})], &solid_[index({0, p[1], z + 1})]};
    for (p[0] = 0; p[0] + 1 < counts_[0]; ++p[0]) {
      for (int axis = 0; axis < 3; ++axis) {
        if (rows[0][p[0]] == rows[1 + axis][p[0]]) continue;
        const Vec3 a = node(p), b = node(corner(p, 1 << axis));
        slice.edges.push_back(3 * index(p) + axis);
        slice.crossings.push_back(solid(p) ? cross_surface(stock, a, b) : cross_surface(stock, b, a));
      }
    }
  }
}

const SurfacePoint& Mesher::crossing(const Place& from, int axis) const {
  const Slice& slice = slices_[from[2]];
  return slice.crossings[std::ranges::lower_bound(slice.edges, 3 * index(from) + axis) - slice.edges.begin()];
}

void Mesher::place_vertex(Stock::View& view, const Place& cell, Slice& slice) const {
  std::array<SurfacePoint, 12> crossings;
  std::size_t count = 0;
  for (int i = 0; i < 8; ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      const Place from = corner(cell, i);
      if (solid(from) != solid(corner(cell, i | 1 << axis))) crossings[count++] = crossing(from, axis);
    }
  }
  const std::span<const SurfacePoint> found(crossings.data(), count);
  Vec3 vertex = meet_planes(found);
  // A little inside its cell, so that no two vertices coincide.
  for (int i = 0; i < 3; ++i)
    vertex[i] = std::clamp(vertex[i], node(cell)[i] + 2e-3 * step_[i], node(cell)[i] + (1 - 2e-3) * step_[i]);
  SurfacePoint point = *std::ranges::min_element(found, {}, [&](const SurfacePoint& c) {
    return std::pair(c.by == Depth::kBlank, distance(c.point, vertex));
  });
  credit_first_sweep(view, point);
  slice.cells.push_back(index(cell));
  slice.vertices.push_back(vertex);
  slice.points.push_back(point);
}

void Mesher::place_vertices(int z) {
  Stock::View stock = view();
  for (int y = 0; y + 1 < counts_[1]; ++y) {
    const std::array rows{&solid_[index({0, y, z})], &solid_[index({0, y + 1, z})],
                          &solid_[index({0, y, z + 1})], &solid_[index({0, y + 1, z + 1})]};
    int left = 0;
    for (int x = 0; x + 1 < counts_[0]; ++x) {
      const int right = rows[0][x + 1] + rows[1][x + 1] + rows[2][x + 1] + rows[3][x + 1];
      if ((left + right) % 8 != 0) place_vertex(stock, {x, y, z}, slices_[z]);
      left = right;
    }
  }
}

std::uint32_t Mesher::vertex_of(const Place& cell) const {
  const Slice& slice = slices_[cell[2]];
  return slice.first +
         static_cast<std::uint32_t>(std::ranges::lower_bound(slice.cells, index(cell)) - slice.cells.begin());
}

/// Each grid edge that the surface crosses gives a quad, from the four cells around it.
void Mesher::join_vertices(int z) {
  Slice& slice = slices_[z];
  for (const std::size_t at : slice.cells) {
    const Place cell{static_cast<int>(at % counts_[0]), static_cast<int>(at / counts_[0] % counts_[1]), z};
    for (int axis = 0; axis < 3; ++axis) {
      if (solid(cell) == solid(corner(cell, 1 << axis))) continue;
      Place u = cell, v = cell;
      --u[(axis + 1) % 3];
      --v[(axis + 2) % 3];
      Place both = u;
      --both[(axis + 2) % 3];
      std::array quad{vertex_of(cell), vertex_of(u), vertex_of(both), vertex_of(v)};
      if (!solid(cell)) std::swap(quad[1], quad[3]);
      slice.triangles.push_back({quad[0], quad[1], quad[2]});
      slice.triangles.push_back({quad[0], quad[2], quad[3]});
    }
  }
}

StockSurface Mesher::run() {
  const std::size_t slices = slices_.size() - 1;
  // The outermost nodes are in air.
  constexpr int kLayers = 8;
  parallel_for((slices - 1 + kLayers - 1) / kLayers, [&](std::size_t block) {
    Stock::View stock = view();
    const int z = 1 + kLayers * static_cast<int>(block);
    classify(stock, {1, 1, z}, {counts_[0] - 1, counts_[1] - 1, std::min(z + kLayers, counts_[2] - 1)},
             false);
  });
  parallel_for(slices, [&](std::size_t z) { cross_edges(static_cast<int>(z)); });
  parallel_for(slices, [&](std::size_t z) { place_vertices(static_cast<int>(z)); });
  for (std::size_t z = 0; z < slices; ++z)
    slices_[z + 1].first = slices_[z].first + static_cast<std::uint32_t>(slices_[z].cells.size());
  parallel_for(slices, [&](std::size_t z) { join_vertices(static_cast<int>(z)); });
  StockSurface surface;
  for (const Slice& slice : slices_) {
    surface.mesh.vertices.insert(surface.mesh.vertices.end(), slice.vertices.begin(), slice.vertices.end());
    surface.mesh.triangles.insert(surface.mesh.triangles.end(), slice.triangles.begin(),
                                  slice.triangles.end());
    surface.points.insert(surface.points.end(), slice.points.begin(), slice.points.end());
  }
  return surface;
}

}  // namespace

StockSurface mesh_stock(const Stock& stock, double vertices) { return Mesher(stock, vertices).run(); }

SurfacePoint surface_along(const Stock& stock, const Vec3& point, const Vec3& normal) {
  Stock::View view(stock, stock.sweeps().size());
  const auto solid = [&](const Vec3& p) { return view.probe(p, kLeastLayer).by == kNoSweep; };
  const bool starts_solid = solid(point);
  const double longest_step = norm(stock.blank().bounds().size()) / 100;
  Vec3 last = point;
  for (double step = 0.01; starts_solid || stock.blank().box_depth(last).value > -1;
       step = std::min(3 * step, longest_step)) {
    const Vec3 next = last + (starts_solid ? step : -step) * normal;
    if (solid(next) != starts_solid) {
      // From clear air where there is some, so that the margin for thin layers does not shift the surface.
      const Vec3 air = starts_solid ? next : last, clear = air + 4 * kLeastLayer * normal;
      SurfacePoint found = cross_surface(view, starts_solid ? last : next, solid(clear) ? air : clear);
      credit_first_sweep(view, found);
      return found;
    }
    last = next;
  }
  return {last == point ? point + stock.blank().box_depth(point).value * normal : last, normal};
}

}  // namespace fw
