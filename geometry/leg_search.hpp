// The search along one leg for the place at which a solid is nearest to a point, in the plane of radius and
// height in which the tool sees that point.
#pragma once

#include <utility>

#include "geometry/nearest.hpp"

namespace fw::leg_search {

/// Away from the surface a distance need only be right to this share.
inline constexpr double kFarShare = 0.01;

inline double tolerance(double value) { return kExact + kFarShare * std::abs(value); }

/// The distance to a solid at one place along a leg, and its rate of change along the leg.
struct Sample {
  double t = 0, slope = 0;
  PlanarDistance planar;
  double curvature = 0;  ///< At least: the part that comes from the solid's roundness about its axis.

  double value() const { return planar.value; }
};

/// Seen from the tool, the point lies at the radius √`square` and the height `z`. For each unit of t the
/// square grows by twice `spreading`, the height by `climb`, and the point moves √`speed` across the axis.
[[gnu::always_inline]] inline Sample sample(const ConvexSolid& solid, double t, double square,
                                            double spreading, double speed, double z, double climb) {
  const double r = std::sqrt(std::max(square, 0.0));
  const PlanarDistance d = solid.distance(r, z);
  if (d.normal_r == 0 || r < 1e-9) return {t, d.normal_z * climb, d};
  const double per_r = 1 / r, growth = spreading * per_r;
  return {t, d.normal_r * growth + d.normal_z * climb, d, d.normal_r * per_r * (speed - growth * growth)};
}

[[gnu::always_inline]] inline Distance in_space(const PlanarDistance& d, const Vec3& radial,
                                                const Vec3& axis) {
  if (d.normal_r == 0) return {d.value, d.normal_z * axis};
  const double r = norm(radial);
  if (r < 1e-12) return {d.value, d.normal_z > 0 ? axis : -axis};
  return {d.value, (d.normal_r / r) * radial + d.normal_z * axis};
}

inline bool is_least(const Sample& s) {
  return std::abs(s.slope) < kExact || (s.slope > 0 ? s.t == 0 : s.t == 1) ||
         s.slope * s.slope < s.curvature * tolerance(s.value());
}

/// The least of a convex function on [0, 1], from a first guess. The tangents at the ends of a bracket bound
/// it from below, and meet at a kink; where the function is smooth, the secant of the slopes is faster.
template <class Function>
Sample minimise(const Function& at, double guess) {
  Sample low = at(guess);
  if (is_least(low)) return low;
  // Newton's step, which the least curvature makes too long rather than too short.
  const double end = low.slope > 0 ? 0 : 1;
  Sample high = at(low.curvature > 0 ? std::clamp(guess - low.slope / low.curvature, 0.0, 1.0) : end);
  if (is_least(high) && high.value() <= low.value()) return high;
  if (high.slope * low.slope > 0 && high.t != end) low = std::exchange(high, at(end));
  if (high.slope * low.slope >= 0) return high.value() < low.value() ? high : low;
  if (low.t > high.t) std::swap(low, high);
  for (int i = 0; i < 40; ++i) {
    const double width = high.t - low.t, best = std::min(low.value(), high.value());
    const double meet = (low.value() - high.value() + high.slope * width) / (high.slope - low.slope);
    if (best - (low.value() + low.slope * meet) < tolerance(best)) break;
    const bool smooth = i % 3 != 2 && std::abs(meet - 0.5 * width) < 0.15 * width;
    const double step = smooth ? width * low.slope / (low.slope - high.slope) : meet;
    const Sample next = at(low.t + std::clamp(step, 1e-6 * width, (1 - 1e-6) * width));
    (next.slope > 0 ? high : low) = next;
  }
  return high.value() < low.value() ? high : low;
}

/// The chord between two unit vectors falls short of unit length; this factor makes up for that. `sag` is
/// half the chord's square.
inline double unit_factor(double t, double sag) {
  const double lack = t * (1 - t) * sag;
  return 1 + lack * (1 + 1.5 * lack);
}

inline Vec3 axis_at(const Pose& a, const Pose& b, double t) {
  const Vec3 swing = b.axis - a.axis;
  return unit_factor(t, dot(swing, swing) / 2) * (a.axis + t * swing);
}

}  // namespace fw::leg_search
