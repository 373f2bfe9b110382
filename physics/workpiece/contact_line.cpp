#include "physics/workpiece/contact_line.hpp"

namespace fw::workpiece {
namespace {

/// mm. The line's ends lie on edges of the stock, so its points keep this far from them.
constexpr double kWithin = 0.02;

Transform line_axes(const Transform& frame, const SinCos& phi) {
  return {frame.direction({phi.sin, phi.cos, 0}), frame.direction({phi.cos, -phi.sin, 0}), frame.z, {}};
}

}  // namespace

std::optional<ContactLine> wall_line(const Cutter& cutter, const Engagement& engagement,
                                     const Transform& frame, bool at_exit, double lowered) {
  const ProfilePiece& end = cutter.pieces().front();
  const double side = end.kappa == 0 && end.turn == 0 ? end.length : 0;
  const auto makes_wall = [&](const Patch& patch) {
    return (at_exit ? patch.exit_makes_surface : patch.entry_makes_surface) && patch.s0 + patch.s1 > 2 * side;
  };
  double first = kInfinity, last = -kInfinity;
  for (const Patch& patch : engagement) {
    if (!makes_wall(patch)) continue;
    first = std::min(first, patch.s0);
    last = std::max(last, patch.s1);
  }
  if (!(last > first)) return std::nullopt;
  last -= lowered * (last - first);
  const double within = std::min(kWithin, (last - first) / 10);
  ContactLine line;
  line.low = cutter.at(first + within).z;
  line.high = cutter.at(last - within).z;
  const std::array<double, 3> places{first + within, cutter.arc_at((line.low + line.high) / 2),
                                     last - within};
  for (std::size_t i = 0; i < places.size(); ++i) {
    const auto gap = [&](const Patch& patch) {
      return makes_wall(patch) ? std::max(patch.s0 - places[i], places[i] - patch.s1) : kInfinity;
    };
    const Patch& patch = *std::ranges::min_element(engagement, {}, gap);
    const ProfilePoint p = cutter.at(std::clamp(places[i], patch.s0, patch.s1));
    const double angle = at_exit ? patch.exit : patch.entry;
    const Transform axes = line_axes(frame, sin_cos(angle));
    line.points[i] = frame.origin + axes.direction({p.r, 0, p.z});
    line.inward[i] = axes.direction({p.sin_kappa, 0, -p.cos_kappa});
    if (i != 1) continue;
    line.angle = angle;
    line.layer = p.r * (1 - std::cos(std::min(patch.exit - patch.entry, kPi)));
    line.axes = axes;
  }
  return line;
}

std::optional<ContactLine> floor_line(const Cutter& cutter, const Engagement& engagement,
                                      const Transform& frame) {
  const ProfilePiece& end = cutter.pieces().front();
  if (engagement.empty() || end.kappa != 0 || end.turn != 0) return std::nullopt;
  const Patch& lowest = engagement.front();
  if (cutter.at(lowest.s0).z > kWithin) return std::nullopt;
  ContactLine line;
  line.angle = (lowest.entry + lowest.exit) / 2;
  line.axes = line_axes(frame, sin_cos(line.angle));
  line.points.fill(frame.origin + std::max(0.0, end.length - kWithin) * line.axes.x);
  line.inward.fill(-frame.z);
  line.layer = cutter.at(engagement.back().s1).z;
  return line;
}

}  // namespace fw::workpiece
