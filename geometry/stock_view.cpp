#include <bit>

#include "geometry/stock.hpp"

namespace fw {
namespace {

/// mm. Keeps a surface that lies in the face of a cell out of that cell.
constexpr double kRounding = 1e-3;

std::vector<float>& thread_values() {
  thread_local std::vector<float> values;
  return values;
}

}  // namespace

Stock::View::View(const Stock& stock, std::uint32_t now)
    : stock_(stock),
      now_(now),
      scale_((1 << kLevels) / (2 * stock.root_cell_.half)),
      path_{&stock.root_},
      values_(thread_values()) {}

/// The point's leaf, or the node above it that is empty by now.
inline const Stock::Node& Stock::View::find(const Vec3& point) {
  const Cell& root = stock_.root_cell_;
  const Vec3 corner = root.centre - Vec3{root.half, root.half, root.half}, scaled = scale_ * (point - corner);
  const auto whole = [](double v) {
    return static_cast<std::uint32_t>(std::min(std::max(v, 0.0), (1 << kLevels) - 1.0));
  };
  const std::array<std::uint32_t, 3> place{whole(scaled.x), whole(scaled.y), whole(scaled.z)};
  // The highest bit in which this place differs from the last tells how far up their paths part.
  const int shared =
      std::countl_zero((place[0] ^ place_[0]) | (place[1] ^ place_[1]) | (place[2] ^ place_[2])) -
      (32 - kLevels);
  if (shared >= level_ && half_ > 0) return *path_[level_];
  place_ = place;
  level_ = std::min(level_, shared);
  const Node* node = path_[level_];
  while (node->children && node->emptied_by >= now_) {
    const int bit = kLevels - ++level_;
    node = &(*node->children)[((place[0] >> bit) & 1) | ((place[1] >> bit) & 1) << 1 |
                              ((place[2] >> bit) & 1) << 2];
    path_[level_] = node;
  }
  const int below = kLevels - level_;
  half_ = (1 << below) * (root.half / (1 << kLevels));
  centre_ = corner + half_ * Vec3{2.0 * (place[0] >> below) + 1, 2.0 * (place[1] >> below) + 1,
                                  2.0 * (place[2] >> below) + 1};
  return *node;
}

inline int Stock::View::rank_planes(const Node& node, const Vec3& point, double level) {
  if (node.planes.size() == 0) return -1;
  const auto room = static_cast<std::size_t>(node.planes.size()) + PlaneList::kWidth;
  if (values_.size() < room) values_.resize(2 * room);
  return node.planes.lowest(point - centre_, now_, level + 1e-6 * half_, values_.data());
}

Depth Stock::View::probe_sweeps(const Vec3& point, double level, std::uint32_t skip) {
  const Node& node = find(point);
  if (node.emptied_by < now_) return node.emptied_by == skip ? Depth{} : depth(node.emptied_by, point);
  const int lowest = rank_planes(node, point, level);
  if (lowest < 0) return {};
  const Sweeps& sweeps = stock_.sweeps_;
  const auto test = [&](int i) {
    const std::uint32_t id = node.planes.sweep(i);
    if (id == skip) return Depth{};
    const Distance d = sweeps.distance(id, point, level);
    return Depth{d.value, d.gradient, id};
  };
  if (const Depth found = test(lowest); found.value <= level) return found;
  const auto limit = static_cast<float>(level + 1e-6 * half_);
  float* values = values_.data();
  values[lowest] = std::numeric_limits<float>::max();
  // Few planes lie so low, so whole blocks are passed over, by a loop that the compiler makes vectors of.
  constexpr int kWidth = PlaneList::kWidth;
  for (int first = (node.planes.size() - 1) / kWidth * kWidth; first >= 0; first -= kWidth) {
    int low = 0;
    for (int k = 0; k < kWidth; ++k) low += values[first + k] <= limit ? 1 : 0;
    if (low == 0) continue;
    for (int i = std::min(first + kWidth, node.planes.size()) - 1; i >= first; --i) {
      if (values[i] > limit) continue;
      if (const Depth found = test(i); found.value <= level) return found;
    }
  }
  return {};
}

Depth Stock::View::probe(const Vec3& point, double level, std::uint32_t skip) {
  const Blank& blank = stock_.blank_;
  const Vec3 over = point - blank.bounds().min, under = blank.bounds().max - point;
  if (const double inside =
          std::min(std::min(std::min(over.x, over.y), std::min(under.x, under.y)), std::min(over.z, under.z));
      inside <= level) {
    if (skip != Depth::kBlank) return depth(Depth::kBlank, point);
    if (inside < -kExactDepth) return {};
  }
  const Depth cut = probe_sweeps(point, level, skip);
  if (cut.by != kNoSweep || blank.is_box() || skip == Depth::kBlank) return cut;
  const Distance shaped = blank.depth(point, std::abs(level) + 1e-6);
  return shaped.value <= level ? Depth{shaped.value, shaped.gradient, Depth::kBlank} : Depth{};
}

Depth Stock::View::depth(std::uint32_t by, const Vec3& point, double enough) const {
  const Distance d =
      by == Depth::kBlank ? stock_.blank_.depth(point, 1) : stock_.sweeps_.distance(by, point, enough);
  return {d.value, d.gradient, by};
}

std::uint32_t Stock::View::first_within(const Vec3& point, double level) {
  const Node& node = find(point);
  if (rank_planes(node, point, level) >= 0) {
    for (int i = 0; i < node.planes.size(); ++i) {
      if (values_[i] <= level + 1e-6 * half_ && depth(node.planes.sweep(i), point).value <= level)
        return node.planes.sweep(i);
    }
  }
  return node.emptied_by < now_ ? node.emptied_by : kNoSweep;
}

/// Within `radius` of the axis, all is air from the height that this returns, at least `low`, up to `high`.
/// Unless it is to be `exact`, it is one of those two.
double Stock::View::top_near(const Pose& pose, double radius, double low, double high, bool exact) const {
  const Vec3& axis = pose.axis;
  const double per_half = one_norm(axis);
  // A cube reaches this far across the axis, for each unit of half its side.
  const double across_half = per_half < 1 + 1e-12 ? std::numbers::sqrt2 : std::numbers::sqrt3;
  const int highest = (axis.x > 0 ? 1 : 0) | (axis.y > 0 ? 2 : 0) | (axis.z > 0 ? 4 : 0);
  double top = low;
  const auto visit = [&](const auto& self, const Node& node, const Cell& cell) -> void {
    const Vec3 offset = cell.centre - pose.tip;
    const double z = dot(offset, axis), rise = cell.half * per_half, reach = radius + across_half * cell.half;
    if (z + rise <= top || z - rise >= high || dot(offset, offset) - z * z > reach * reach) return;
    if (!node.children) {
      top = exact ? z + rise : high;
      return;
    }
    for (int i = 0; i < 8 && top < high; ++i) {
      const Node& child = (*node.children)[highest ^ i];
      if (child.air_from > now_) self(self, child, cell.child(highest ^ i));
    }
  };
  if (stock_.root_.air_from > now_) visit(visit, stock_.root_, stock_.root_cell_);
  return top;
}

double Stock::View::air_above(const Pose& pose, const ProfilePiece& piece, double from, double to,
                              double margin) const {
  const ProfilePoint first = piece.at(from - piece.start), last = piece.at(to - piece.start);
  // An arc that passes its widest point stands out beyond both ends.
  const double bulge = first.cos_kappa * last.cos_kappa < 0 ? (to - from) / 2 : 0;
  margin += kRounding;
  const double low = std::min(first.z, last.z) - margin, high = std::max(first.z, last.z);
  // The answer for a short piece is yes or no, so its search ends at the first cell that is not air.
  const bool tall = piece.turn == 0 && last.z - first.z > std::max(first.r, last.r);
  const double top = top_near(pose, std::max(first.r, last.r) + bulge + margin, low, high + margin, tall);
  if (top <= low) return from;
  return tall && top + margin < high ? piece.start + piece.along_at(top + margin) : kInfinity;
}

}  // namespace fw
