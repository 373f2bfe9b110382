#include "geometry/mesh_repair.hpp"

#include <fmt/core.h>

#include <bit>
#include <map>
#include <numeric>
#include <span>
#include <stdexcept>
#include <tuple>

namespace fw {
namespace {

using Index = std::uint32_t;

/// A gap no wider than this share of the model's size is rounding in the exporter, not a hole.
constexpr double kCrack = 1e-4;
/// Coarse exports turn by up to 30 degrees from one facet of a hole to the next.
constexpr double kSharpEdge = 35 * kDegree;

/// For each vertex, the first that lies at the same place.
std::vector<Index> first_twins(const std::vector<Vec3>& vertices) {
  constexpr Index kFree = UINT32_MAX;
  constexpr std::uint64_t kOddMixer = 0x9E3779B97F4A7C15;
  const auto bits = static_cast<int>(std::bit_width(vertices.size())) + 1;
  std::vector<Index> table(std::size_t{1} << bits, kFree), twins(vertices.size());
  for (Index i = 0; i < vertices.size(); ++i) {
    std::uint64_t hash = 0;
    // Adding zero makes −0 and +0 one number.
    for (int k = 0; k < 3; ++k)
      hash = (std::rotl(hash, 23) ^ std::rotl(std::bit_cast<std::uint64_t>(vertices[i][k] + 0.0), 32)) *
             kOddMixer;
    auto slot = static_cast<std::size_t>(hash >> (64 - bits));
    while (table[slot] != kFree && vertices[table[slot]] != vertices[i])
      slot = (slot + 1) & (table.size() - 1);
    if (table[slot] == kFree) table[slot] = i;
    twins[i] = table[slot];
  }
  return twins;
}

/// The vertices are sorted too, so that the order of the file changes nothing.
void weld(Mesh& mesh) {
  std::vector<Index> order, renamed = first_twins(mesh.vertices);
  for (Index i = 0; i < renamed.size(); ++i) {
    if (renamed[i] == i) order.push_back(i);
  }
  std::ranges::sort(order, {}, [&](Index i) {
    return std::tie(mesh.vertices[i].x, mesh.vertices[i].y, mesh.vertices[i].z);
  });
  Mesh welded;
  std::vector<Index> rank(renamed.size());
  for (const Index i : order) {
    rank[i] = static_cast<Index>(welded.vertices.size());
    welded.vertices.push_back(mesh.vertices[i]);
  }
  for (Index& name : renamed) name = rank[name];
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Index a = renamed[mesh.triangles[t][0]], b = renamed[mesh.triangles[t][1]],
                c = renamed[mesh.triangles[t][2]];
    if (a == b || b == c || c == a) continue;
    welded.triangles.push_back({a, b, c});
    if (!mesh.faces.empty()) welded.faces.push_back(mesh.faces[t]);
  }
  mesh = std::move(welded);
}

struct Edge {
  Index from = 0, to = 0, triangle = 0;

  std::uint64_t key() const { return std::uint64_t{std::min(from, to)} << 32 | std::max(from, to); }
  int sense() const { return from < to ? 1 : -1; }
};

/// Calls `visit` with the triangles' sides that lie on each edge of the mesh.
template <class Visit>
void for_each_edge(const Mesh& mesh, const Visit& visit) {
  const auto for_each_side = [&](const auto& take) {
    for (Index t = 0; t < mesh.triangles.size(); ++t) {
      for (std::size_t k = 0; k < 3; ++k) take(Edge{mesh.triangles[t][k], mesh.triangles[t][(k + 1) % 3], t});
    }
  };
  // They are dealt out by their lower vertex, which leaves only a few at a time to be sorted.
  std::vector<std::ptrdiff_t> places(mesh.vertices.size() + 1);
  for_each_side([&](const Edge& side) { ++places[std::min(side.from, side.to)]; });
  std::partial_sum(places.begin(), places.end(), places.begin());
  std::vector<Edge> edges(3 * mesh.triangles.size());
  for_each_side([&](const Edge& side) { edges[--places[std::min(side.from, side.to)]] = side; });
  for (std::size_t v = 0; v + 1 < places.size(); ++v) {
    std::ranges::sort(edges.begin() + places[v], edges.begin() + places[v + 1], {},
                      [](const Edge& edge) { return std::pair(edge.key(), edge.triangle); });
  }
  for (std::size_t first = 0, last = 0; first < edges.size(); first = last) {
    while (last < edges.size() && edges[last].key() == edges[first].key()) ++last;
    visit(std::span<const Edge>(edges).subspan(first, last - first));
  }
}

/// The sides that no other triangle runs back along. A closed surface has none.
std::vector<Edge> open_edges(const Mesh& mesh) {
  std::vector<Edge> open;
  for_each_edge(mesh, [&](std::span<const Edge> sides) {
    int excess = 0;
    for (const Edge& side : sides) excess += side.sense();
    for (const Edge& side : sides) {
      if (side.sense() * excess <= 0) continue;
      open.push_back(side);
      excess -= side.sense();
    }
  });
  return open;
}

/// Disjoint sets, in which each member also knows whether it is of its root's parity.
class Groups {
 public:
  explicit Groups(std::size_t size) : parent_(size), odd_(size, false) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  std::pair<Index, bool> root(Index i) {
    bool odd = false;
    while (parent_[i] != i) {
      odd_[i] = odd_[i] != odd_[parent_[i]];
      parent_[i] = parent_[parent_[i]];
      odd = odd != odd_[i];
      i = parent_[i];
    }
    return {i, odd};
  }

  void join(Index a, Index b, bool opposite = false) {
    const auto [root_a, odd_a] = root(a);
    const auto [root_b, odd_b] = root(b);
    if (root_a == root_b) return;
    parent_[root_b] = root_a;
    odd_[root_b] = (odd_a != odd_b) != opposite;
  }

 private:
  std::vector<Index> parent_;
  std::vector<bool> odd_;
};

void flip(std::array<Index, 3>& triangle) { std::swap(triangle[1], triangle[2]); }

/// Turns each triangle to agree with most of those that it is joined to.
void agree_on_winding(Mesh& mesh) {
  Groups patches(mesh.triangles.size());
  for_each_edge(mesh, [&](std::span<const Edge> sides) {
    if (sides.size() == 2)
      patches.join(sides[0].triangle, sides[1].triangle, sides[0].sense() == sides[1].sense());
  });
  std::vector<int> odd_votes(mesh.triangles.size());
  for (Index t = 0; t < mesh.triangles.size(); ++t)
    odd_votes[patches.root(t).first] += patches.root(t).second ? 1 : -1;
  for (Index t = 0; t < mesh.triangles.size(); ++t) {
    const auto [root, odd] = patches.root(t);
    if (odd != (odd_votes[root] > 0)) flip(mesh.triangles[t]);
  }
}

/// Moves the ends of open edges that lie within `gap` of each other to one place.
void snap_together(Mesh& mesh, const std::vector<Edge>& open, double gap) {
  std::map<std::array<long, 3>, Vec3> kept;
  for (const Edge& edge : open) {
    Vec3& vertex = mesh.vertices[edge.from];
    const std::array<long, 3> cell{std::lround(vertex.x / gap), std::lround(vertex.y / gap),
                                   std::lround(vertex.z / gap)};
    auto near = kept.find(cell);
    for (long i = 0; i < 27 && near == kept.end(); ++i)
      near = kept.find({cell[0] + i % 3 - 1, cell[1] + i / 3 % 3 - 1, cell[2] + i / 9 - 1});
    vertex = near == kept.end() ? kept[cell] = vertex : near->second;
  }
  weld(mesh);
}

/// Closes a loop of open edges by clipping its smallest ear again and again, which zips a crack along its
/// length. Returns the area that this took.
double zip(Mesh& mesh, std::vector<Index> loop, Index face) {
  double area = 0;
  while (loop.size() >= 3) {
    const auto at = [&](std::size_t i) { return mesh.vertices[loop[i % loop.size()]]; };
    std::size_t ear = 0;
    double least = kInfinity;
    for (std::size_t i = 0; i < loop.size(); ++i) {
      const double size = norm(cross(at(i + 1) - at(i), at(i + 2) - at(i))) / 2;
      if (size < least) std::tie(ear, least) = std::pair(i, size);
    }
    area += least;
    mesh.triangles.push_back({loop[(ear + 2) % loop.size()], loop[(ear + 1) % loop.size()], loop[ear]});
    if (!mesh.faces.empty()) mesh.faces.push_back(face);
    loop.erase(loop.begin() + static_cast<std::ptrdiff_t>((ear + 1) % loop.size()));
  }
  return area;
}

void close_cracks(Mesh& mesh, const std::vector<Edge>& open, double gap) {
  constexpr std::size_t kLongestCrack = 2000;  // Edges.
  std::multimap<Index, Edge> leaving;
  for (const Edge& edge : open) leaving.emplace(edge.from, edge);
  while (!leaving.empty()) {
    const Edge first = leaving.begin()->second;
    std::vector<Index> loop;
    double length = 0;
    // As many open edges leave each vertex as arrive, so the walk comes back.
    for (Index at = first.from; loop.empty() || at != first.from;) {
      const Edge edge = leaving.extract(leaving.lower_bound(at)).mapped();
      loop.push_back(at);
      length += distance(mesh.vertices[at], mesh.vertices[edge.to]);
      at = edge.to;
    }
    const Index face = mesh.faces.empty() ? 0 : mesh.faces[first.triangle];
    if (loop.size() <= kLongestCrack && zip(mesh, loop, face) <= gap * length / 2) continue;
    const Vec3& place = mesh.vertices[first.from];
    throw std::invalid_argument(
        fmt::format("the surface is open: it has a hole at ({:.5g}, {:.5g}, {:.5g}); export a closed solid, "
                    "or repair the mesh",
                    place.x, place.y, place.z));
  }
}

struct Shell {
  Box box;
  double volume = 0;
};

bool encloses(const Shell& outer, const Shell& inner) {
  const Box common = inner.box.clipped(outer.box);
  return common.min == inner.box.min && common.max == inner.box.max &&
         std::abs(outer.volume) > std::abs(inner.volume);
}

/// A shell that faces inward is a cavity if a body encloses it, and else a body that is inside out.
void face_outward(Mesh& mesh) {
  Groups groups(mesh.vertices.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    groups.join(a, b);
    groups.join(a, c);
  }
  std::map<Index, Shell> shells;
  for (const auto& [a, b, c] : mesh.triangles) {
    const Index root = groups.root(a).first;
    const Vec3& origin = mesh.vertices[root];
    Shell& shell = shells[root];
    for (const Index corner : {a, b, c}) shell.box.add(mesh.vertices[corner]);
    shell.volume +=
        dot(mesh.vertices[a] - origin, cross(mesh.vertices[b] - origin, mesh.vertices[c] - origin)) / 6;
  }
  std::vector<bool> turned(mesh.vertices.size(), false);
  if (std::ranges::none_of(shells, [](const auto& entry) { return entry.second.volume < 0; })) return;
  for (const auto& [root, shell] : shells) {
    const Shell* outermost = &shell;
    for (const auto& other : shells) {
      if (encloses(other.second, *outermost)) outermost = &other.second;
    }
    turned[root] = outermost->volume < 0;
  }
  for (auto& triangle : mesh.triangles) {
    if (turned[groups.root(triangle[0]).first]) flip(triangle);
  }
}

}  // namespace

Mesh make_solid(Mesh loose) {
  Mesh mesh = std::move(loose);
  if (!std::ranges::all_of(mesh.vertices, [](const Vec3& vertex) { return norm(vertex) < 1e9; })) {
    throw std::invalid_argument("a point of the model is not a number, or is out of range; export it again");
  }
  weld(mesh);
  const double size = mesh.triangles.empty() ? 0 : norm(bounds(mesh).size());
  if (size < 1e-6) throw std::invalid_argument("the model has no surface; export a closed solid");
  if (!open_edges(mesh).empty()) {
    agree_on_winding(mesh);
    snap_together(mesh, open_edges(mesh), kCrack * size / 10);
    agree_on_winding(mesh);
    close_cracks(mesh, open_edges(mesh), kCrack * size);
  }
  face_outward(mesh);
  if (!(volume(mesh) > 1e-12 * size * size * size))
    throw std::invalid_argument("the model holds no volume; export a closed solid");
  return mesh;
}

void number_faces(Mesh& mesh) {
  const auto normal = [&](Index triangle) {
    const auto& [a, b, c] = mesh.triangles[triangle];
    return normalized(cross(mesh.vertices[b] - mesh.vertices[a], mesh.vertices[c] - mesh.vertices[a]));
  };
  Groups patches(mesh.triangles.size());
  for_each_edge(mesh, [&](std::span<const Edge> sides) {
    if (sides.size() == 2 && dot(normal(sides[0].triangle), normal(sides[1].triangle)) > std::cos(kSharpEdge))
      patches.join(sides[0].triangle, sides[1].triangle);
  });
  std::map<Index, Index> numbers;
  for (Index t = 0; t < mesh.triangles.size(); ++t) {
    const auto next = static_cast<Index>(numbers.size() + 1);
    mesh.faces.push_back(numbers.try_emplace(patches.root(t).first, next).first->second);
  }
}

}  // namespace fw
