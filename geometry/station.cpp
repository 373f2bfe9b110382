#include "geometry/station.hpp"

#include "geometry/across.hpp"

namespace fw {
namespace {

/// The way that the flutes travel along a sweep, which the tip alone does not tell when the axis turns.
Vec3 course(const Sweeps& sweeps, std::uint32_t id) {
  const Sweep& sweep = sweeps[id];
  const Pose &a = sweeps.pose(sweep.first), &b = sweeps.pose(sweep.first + sweep.legs);
  return b.tip - a.tip + sweep.solid->radius * (b.axis - a.axis);
}

}  // namespace

std::uint32_t trail_start(const Sweeps& sweeps, std::uint32_t sweep, double longer_by) {
  const Vec3 ahead = normalized(course(sweeps, sweep));
  const double enough = least_trail(sweeps[sweep].solid->radius) + longer_by;
  std::uint32_t first = sweep;
  for (double length = 0; length < enough && sweep - first < kLongestTrail && sweeps[first].continues;) {
    const Vec3 before = course(sweeps, first - 1);
    if (dot(before, ahead) < 0.2 * norm(before)) break;
    length += norm(before);
    --first;
  }
  return first;
}

StationView::StationView(const Stock& stock, const Station& station, double margin, bool trails_cutter)
    : sweeps_(stock.sweeps()),
      station_(station),
      trail_(trail_start(sweeps_, station.sweep)),
      view_(stock, trail_),
      margin_(margin),
      trails_cutter_(trails_cutter) {
  if (trails_cutter) {
    trail_slant_ = kInfinity;
    return;
  }
  bool turns = false;
  for (std::uint32_t id = trail_; id <= station.sweep; ++id) turns = turns || sweeps_[id].turns;
  if (!turns) {
    if (!curves_gently()) trail_slant_ = slant_at(0);
    if (trail_slant_ > 0 && trail_slant_ < kInfinity) trail_side_ = side_of_trail();
    return;
  }
  // Where the tool pivots, some height hardly moves, and every point there may lie in the trail.
  const Solid& solid = *sweeps_[station.sweep].solid;
  const Vec3 &tip = station.motion.velocity, top = tip + cross(station.motion.turn, {0, 0, solid.height});
  const bool pivots = dot(tip, top) <= 0.5 * norm(tip) * norm(top);
  trail_slant_ = pivots ? kInfinity : 0.02 + 2 * std::max({0.0, slant_at(0), slant_at(solid.height)});
}

/// A convex cutter lies behind its tangent plane, and so does each earlier position whose offset has no part
/// along the normal. That holds wherever the normal leans further forward than the trail slants, seen from
/// height `z`.
double StationView::slant_at(double z) const {
  const Transform& frame = station_.frame;
  const Vec3 heading =
      normalized(frame.direction(station_.motion.velocity + cross(station_.motion.turn, {0, 0, z})));
  double slant = -kInfinity;
  for (std::uint32_t i = sweeps_[trail_].first; i <= station_.leg; ++i) {
    const Vec3 back = frame.origin - sweeps_.pose(i).tip + z * (frame.z - sweeps_.pose(i).axis);
    const double behind = dot(back, heading), aside = norm(back - behind * heading) - kLeastLayer;
    if (aside > 0) slant = std::max(slant, behind > 0 ? aside / behind : kInfinity);
  }
  return slant;
}

/// A point whose normal leans forward, and away from that side, is behind no earlier position's tangent
/// plane.
Vec3 StationView::side_of_trail() const {
  const Transform& frame = station_.frame;
  const Vec3 heading = normalized(frame.direction(station_.motion.velocity));
  const std::uint32_t first = sweeps_[trail_].first;
  const auto aside = [&](std::uint32_t i) { return across(sweeps_.pose(i).tip - frame.origin, heading); };
  const Vec3 side = normalized(aside(first));
  for (std::uint32_t i = first + 1; i <= station_.leg; ++i) {
    const Vec3 off = aside(i);
    if (distance(off, std::max(0.0, dot(off, side)) * side) > kLeastLayer / 2) return {};
  }
  return {dot(side, frame.x), dot(side, frame.y), dot(side, frame.z)};
}

/// A round cutter also falls away from its tangent plane, by s² / 2R at s behind, so a gentler curve keeps
/// the whole trail off its front. Only a ball is round upward too.
bool StationView::curves_gently() const {
  const Transform& frame = station_.frame;
  const Vec3 heading = normalized(frame.direction(station_.motion.velocity));
  const Solid& solid = *sweeps_[station_.sweep].solid;
  const bool is_ball = std::abs(solid.parts.front().ball_radius() - solid.radius) < 1e-6 &&
                       std::abs(dot(heading, frame.z)) < 0.5;
  double last_behind = 0, last_aside = 0;
  for (std::uint32_t i = station_.leg + 1; i-- > sweeps_[trail_].first;) {
    const Vec3 back = frame.origin - sweeps_.pose(i).tip;
    const double behind = dot(back, heading), aside = norm(back - behind * heading);
    if (!is_ball && std::abs(dot(back, frame.z)) > 1e-9) return false;
    const double slope =
        behind > last_behind + 1e-9 ? (aside - last_aside) / (behind - last_behind) : kInfinity;
    const double worst = std::min(std::max(slope * solid.radius, last_behind), behind);
    const double reach =
        slope == kInfinity ? aside
                           : last_aside + slope * (worst - last_behind) - worst * worst / (2 * solid.radius);
    if (reach > kLeastLayer) return false;
    last_behind = behind;
    last_aside = aside;
  }
  return true;
}

Depth StationView::probe(const Vec3& point, double level, std::uint32_t skip) {
  const Depth found = view_.probe(point, level, skip);
  if (found.by != kNoSweep || !ask_trail_ || skip == kTrail) return found;
  const Depth trail = depth(kTrail, point, level);
  return trail.value <= level ? trail : Depth{};
}

Depth StationView::depth(std::uint32_t by, const Vec3& point, double enough) const {
  if (by != kTrail) return view_.depth(by, point, enough);
  Distance least{kInfinity};
  const auto consider = [&](const Distance& d) {
    if (d.value < least.value) least = d;
  };
  const Sweep& own = sweeps_[station_.sweep];
  double unused = 0;
  for (std::uint32_t leg = own.first; leg < station_.leg; ++leg)
    consider(sweeps_.leg_distance(*own.solid, leg, point, unused));
  if (trails_cutter_)
    consider(swept_distance(*own.solid, sweeps_.pose(station_.leg), {station_.frame.origin, station_.frame.z},
                            point));
  for (std::uint32_t id = trail_; id < station_.sweep; ++id) consider(sweeps_.distance(id, point, enough));
  return {least.value + margin_ + kLeastLayer, least.gradient, kTrail};
}

}  // namespace fw
