#include "geometry/stock.hpp"

#include "geometry/across.hpp"
#include "geometry/parallel.hpp"

namespace fw {
namespace {

constexpr double kRoot3 = std::numbers::sqrt3;

bool overlaps(const Box& box, const Vec3& centre, double half) {
  return box.min.x <= centre.x + half && box.max.x >= centre.x - half && box.min.y <= centre.y + half &&
         box.max.y >= centre.y - half && box.min.z <= centre.z + half && box.max.z >= centre.z - half;
}

/// A cell is split when it holds more planes than this. Below the cutter's own scale, halving a cell parts
/// few sweeps from one another, so it has to hold more before that pays.
double capacity(double half, double radius) {
  const double fineness = std::max(1.0, radius / (2 * half));
  return half < radius / 100 ? kInfinity : 24 * fineness * fineness;
}

/// In a cell with this many planes, sweeps graze one another and seldom cover; looking would cost more than
/// it saves.
constexpr int kCrowded = 128;

}  // namespace

void Stock::Node::gather() {
  air_from = std::min(air_from, std::ranges::max_element(*children, {}, &Node::air_from)->air_from);
}

Stock::Stock(const Blank& blank, const Sweeps& sweeps) : blank_(blank), sweeps_(sweeps) {
  // Hung from the blank's top corner, so that the few layers of cells that a shallow cut needs are full ones.
  const Box box = blank.bounds().grown(kExactDepth);
  const Vec3 size = box.size();
  const double half = std::max({size.x, size.y, size.z}) / 2;
  root_cell_ = {box.max - Vec3{half, half, half}, half};
}

void Stock::cut(std::uint32_t end, std::uint32_t horizon) {
  horizon_ = horizon;
  std::vector<std::uint32_t> ids;
  for (; cut_ < end; ++cut_) {
    if (!sweeps_[cut_].repeats && !sweeps_[cut_].bounds.clipped(blank_.bounds().grown(kExactDepth)).empty())
      ids.push_back(cut_);
  }
  insert(root_, root_cell_, ids);
}

/// A mesh is dearer to ask than the sweeps, so those are kept all over its bounds.
bool Stock::misses_blank(const Cell& cell) const {
  if (!overlaps(blank_.bounds(), cell.centre, cell.half + kExactDepth)) return true;
  if (blank_.is_box() || !blank_.convex()) return false;
  const Distance depth = blank_.depth(cell.centre, 0);
  return depth.value + cell.half * one_norm(depth.gradient) < -kExactDepth;
}

/// A step down, or a helix's next turn, takes nothing new above the foot of the pass before it, where both
/// have the same straight side. Nor does a step down a draft, on the side from which it has moved away.
bool Stock::only_follows(std::uint32_t id, const Cell& cell) const {
  const Sweep& sweep = sweeps_[id];
  const ConvexSolid& solid = sweep.solid->parts.front();
  const std::uint32_t before = std::min(sweep.deepens, sweep.shadows);
  if (before == kNoSweep || !solid.is_plain() || sweep.solid->parts.size() > 1) return false;
  const Sweep& earlier = sweeps_[before];
  const Vec3& axis = sweeps_.pose(sweep.first).axis;
  const double highest_tip = std::max(dot(sweeps_.pose(earlier.first).tip, axis),
                                      dot(sweeps_.pose(earlier.first + earlier.legs).tip, axis)) +
                             earlier.axial;
  if (dot(cell.centre, axis) - cell.half * one_norm(axis) <=
      highest_tip + solid.plain().corner + 2 * kExactDepth)
    return false;
  // A point p is no further from the earlier axis, at c − δ, than from this one at c where δ·(p − c + δ/2) ≤
  // 0. That is linear in δ and in c, so it holds along a leg if it does for each pair of their values at its
  // ends.
  for (std::uint32_t i = 0; i <= sweep.legs && before == sweep.shadows; ++i) {
    const Vec3 shift = across(sweeps_.pose(sweep.first + i).tip - sweeps_.pose(earlier.first + i).tip, axis);
    const double room = -cell.half * one_norm(shift) - dot(shift, shift) / 2;
    for (std::uint32_t k = std::max(i, 1U) - 1; k <= std::min(i + 1, sweep.legs); ++k) {
      if (dot(shift, cell.centre - sweeps_.pose(sweep.first + k).tip) > room) return false;
    }
  }
  return true;
}

bool Stock::stays_above(std::uint32_t sweep, std::uint32_t floor) const {
  const Sweep &a = sweeps_[sweep], &b = sweeps_[floor];
  return !a.turns && a.lowest > b.lowest - 2e-5 && sweeps_.pose(a.first).axis == sweeps_.pose(b.first).axis;
}

/// Roughing passes over one floor thousands of times. Once a sweep has cleared a cell down to that floor, no
/// other that stays above it matters there, however finely the cell was divided while the wall ran through
/// it.
void Stock::try_floor(std::uint32_t sweep, const Cell& cell, Node& node) const {
  const Sweep& s = sweeps_[sweep];
  if (s.solid->parts.size() > 1 || s.solid->parts.front().ball_radius() > 0) return;
  const Vec3& axis = sweeps_.pose(s.first).axis;
  // Only a cell that stands square to the axis is bounded by its corners, once they are lifted to the floor.
  if (one_norm(axis) > 1 + 1e-12) return;
  bool above = true;
  for (int i = 0; i < 8; ++i) {
    const Vec3 corner = 2 * cell.child(i).centre - cell.centre;
    const double lift = s.lowest + 2 * s.deviation + 1e-6 - dot(corner, axis);
    above = above && lift <= 0;
    const Distance d = sweeps_.chord_distance(sweep, corner + std::max(lift, 0.0) * axis);
    // A corner radius would leave a fillet under the lifted point.
    if (d.value > -s.deviation || (lift > 0 && dot(d.gradient, axis) > -1 + 1e-12)) return;
  }
  if (above) {
    node.empty(sweep);
    return;
  }
  node.floored_by = sweep;
  for (int i = 0; i < node.planes.size(); ++i) {
    if (stays_above(node.planes.sweep(i), sweep)) node.planes.cover_at(i, sweep);
  }
}

/// Whether the sweep's surface may pass through the cell. One that holds the whole cell empties it.
bool Stock::reaches(std::uint32_t sweep, const Cell& cell, Node& node, Plane& plane) const {
  if (sweep >= node.emptied_by || !overlaps(sweeps_[sweep].bounds, cell.centre, cell.half + kExactDepth))
    return false;
  if (node.floored_by < sweep && stays_above(sweep, node.floored_by)) return false;
  const Distance centre = sweeps_.chord_distance(sweep, cell.centre);
  const double deviation = sweeps_[sweep].deviation;
  if (centre.value - deviation > kRoot3 * cell.half + kExactDepth) return false;
  if (centre.value + deviation < -kRoot3 * cell.half) {
    node.empty(sweep);
    return false;
  }
  if (sweeps_[sweep].level && (centre.value < -cell.half ||
                               dot(centre.gradient, sweeps_.pose(sweeps_[sweep].first).axis) < -1 + 1e-12)) {
    try_floor(sweep, cell, node);
    if (node.emptied_by == sweep) return false;
  }
  plane.sweep = sweep;
  plane.normal = centre.gradient;
  plane.offset = dot(centre.gradient, cell.centre) - sweeps_.support(sweep, centre.gradient);
  plane.slack = centre.value - plane.offset;
  return plane.offset - cell.half * one_norm(plane.normal) <= kExactDepth;
}

/// Completes the plane's slack. Returns false where that shows the sweep to hold the whole cell.
bool Stock::bound(const Cell& cell, Node& node, Plane& plane) const {
  const Sweep& sweep = sweeps_[plane.sweep];
  const ConvexSolid& solid = sweep.solid->parts.front();
  const Vec3& axis = sweeps_.pose(sweep.first).axis;
  const double from_ball_centre = plane.offset + plane.slack + solid.ball_radius();
  if (sweep.solid->parts.size() > 1) {
    plane.slack += sweep.deviation + 2 * kRoot3 * cell.half;
  } else if (!sweep.turns && solid.ball_radius() > 0 && dot(plane.normal, axis) < solid.ball_rim() &&
             from_ball_centre > cell.half) {
    // The sweep holds the ball that is nearest, and |c + p| ≤ |c| + ĉ·p + p² / 2|c|.
    plane.slack += sweep.deviation + 1.5 * cell.half * cell.half / from_ball_centre;
  } else {
    // A convex function less a plane is greatest at a corner. A turning axis twists the sweep out of
    // convexity.
    const Hull cube = Hull::cube(cell.centre, cell.half);
    HullDistances corners;
    sweeps_.bound_distances(plane.sweep, cube, corners);
    for (int i = 0; i < cube.count; ++i)
      plane.slack =
          std::max(plane.slack, corners.value[i] - dot(plane.normal, cube.offset(i)) - plane.offset);
    if (sweep.turns) plane.slack += cell.half * distance(axis, sweeps_.pose(sweep.first + sweep.legs).axis);
  }
  if (plane.offset + plane.slack + cell.half * one_norm(plane.normal) >= 0) return true;
  node.empty(plane.sweep);
  return false;
}

/// Returns how many planes stay uncovered.
int Stock::add(Node& node, const Cell& cell, Plane plane) const {
  node.planes.forget(horizon_);
  const Sweep& sweep = sweeps_[plane.sweep];
  if (sweep.deepens != kNoSweep) {
    const Pose& pose = sweeps_.pose(sweep.first);
    const double top = dot(cell.centre, pose.axis) + cell.half * one_norm(pose.axis);
    if (top < dot(pose.tip, pose.axis) + sweep.solid->height - sweep.length)
      node.planes.cover(sweep.deepens, plane.sweep);
  }
  if (node.planes.size() < kCrowded && node.floored_by != plane.sweep)
    return bound(cell, node, plane) ? node.planes.insert(plane, cell.half) : 0;
  plane.slack = kInfinity;
  node.planes.push_back(plane);
  return node.floored_by == plane.sweep ? 0 : node.planes.size();
}

void Stock::insert(Node& node, const Cell& cell, std::span<const std::uint32_t> ids) {
  if (node.emptied_by < horizon_) {
    node.children.reset();
    node.planes = {};
  }
  if (ids.empty() || ids.front() >= node.emptied_by || node.air_from == 0) return;
  std::vector<std::uint32_t> passing;
  for (const std::uint32_t id : ids) {
    Plane plane;
    if (only_follows(id, cell) || !reaches(id, cell, node, plane) || id >= node.air_from) continue;
    if (node.children) {
      if (passing.empty()) passing.reserve(ids.size());
      passing.push_back(id);
    } else if (add(node, cell, plane) > capacity(cell.half, sweeps_[id].solid->radius) &&
               cell.half > root_cell_.half * 1e-6) {
      split(node, cell);
    }
  }
  if (!passing.empty()) insert_below(node, cell, passing);
  if (node.children) node.gather();
}

void Stock::insert_below(Node& node, const Cell& cell, std::span<const std::uint32_t> ids) {
  const auto descend = [&](std::size_t i) {
    insert((*node.children)[i], cell.child(static_cast<int>(i)), ids);
  };
  if (ids.size() >= 16 && cell.half > sweeps_[ids.front()].solid->radius) {
    parallel_for(8, descend);
  } else {
    for (std::size_t i = 0; i < 8; ++i) descend(i);
  }
}

void Stock::split(Node& node, const Cell& cell) const {
  node.children = std::make_unique<std::array<Node, 8>>();
  for (int i = 0; i < 8; ++i) {
    Node& child = (*node.children)[i];
    const Cell part = cell.child(i);
    if (misses_blank(part)) {
      child.air_from = 0;
      continue;
    }
    for (int k = 0; k < node.planes.size(); ++k) {
      Plane plane;
      if (reaches(node.planes.sweep(k), part, child, plane)) add(child, part, plane);
    }
    if (child.emptied_by < horizon_) child.planes = {};
    child.planes.forget(horizon_);
  }
  node.planes = {};
}

}  // namespace fw
