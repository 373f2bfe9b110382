// The stock as a tool finds it at one point of its path.
#pragma once

#include "geometry/engagement.hpp"
#include "geometry/stock.hpp"

namespace fw {

/// mm. A thinner layer is rounding in the program, not a cut.
inline constexpr double kLeastLayer = 1e-3;

inline constexpr std::uint32_t kLongestTrail = 32;  ///< In sweeps.

/// mm. A trail is at least this long, where the path is smooth for so far.
inline double least_trail(double tool_radius) { return std::max(0.2 * tool_radius, 0.05); }

/// Of the tool's radius. It does not pay to ask the stock's tree whether a shorter piece of a profile is in
/// air.
inline constexpr double kShortPiece = 1.6;

inline bool is_cylinder(const ProfilePiece& piece) {
  return piece.turn == 0 && std::abs(piece.kappa - kPi / 2) < 1e-9;
}

/// A place on the path.
struct Station {
  std::uint32_t sweep = 0;
  std::uint32_t leg = 0;  ///< Index of the pose at which its leg starts.
  Transform frame;        ///< The tool's.
  Motion motion;          ///< For each mm along the path, so that it does not depend on the feed.
};

/// The first of the sweeps that lead smoothly into `sweep`: its trail. The tool's front lies on their surface
/// or just past it, which must not be taken for a thin layer.
std::uint32_t trail_start(const Sweeps& sweeps, std::uint32_t sweep, double longer_by = 0);

/// Depths of points on a tool at a station: a Stock::View that also knows the trail.
class StationView {
 public:
  static constexpr std::uint32_t kTrail = Depth::kBlank - 1;

  /// A surface that `trails_cutter`, as a shank does, may lie anywhere in the way that the cutter has
  /// cleared.
  StationView(const Stock& stock, const Station& station, double margin, bool trails_cutter = false);

  /// Whether a point of the cutter can lie within the trail.
  bool faces_trail(const ProfilePoint& p, const SinCos& phi) const {
    if (trail_slant_ < 0) return false;
    if (dot(trail_side_, {p.sin_kappa * phi.sin, p.sin_kappa * phi.cos, -p.cos_kappa}) < 0) return false;
    const Motion& motion = station_.motion;
    return advance(motion, p).at(phi) <=
           trail_slant_ * norm(motion.velocity + cross(motion.turn, {0, 0, p.z}));
  }
  /// Whether the probes that follow ask the trail too.
  void ask_trail(bool ask) { ask_trail_ = ask; }

  Depth probe(const Vec3& point, double level, std::uint32_t skip = kNoSweep);
  Depth depth(std::uint32_t by, const Vec3& point, double enough = kInfinity) const;
  /// As Stock::View::air_above(), for the tool as it stands.
  double air_above(const ProfilePiece& piece, double from, double to, double margin) const {
    return view_.air_above({station_.frame.origin, station_.frame.z}, piece, from, to, margin);
  }

 private:
  double slant_at(double z) const;
  bool curves_gently() const;
  Vec3 side_of_trail() const;

  const Sweeps& sweeps_;
  const Station& station_;
  std::uint32_t trail_;
  Stock::View view_;
  double margin_;
  bool trails_cutter_;

  double trail_slant_ = -kInfinity;
  Vec3 trail_side_;  ///< In the tool's frame, where the whole trail bends to one side.
  bool ask_trail_ = false;
};

}  // namespace fw
