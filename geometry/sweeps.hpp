// The volumes that cutters sweep along a path, in order, with the exact distance from a point to each.
#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "geometry/hull.hpp"

namespace fw {

inline constexpr std::uint32_t kNoSweep = INT32_MAX;

/// To the volume that a solid sweeps from one pose straight to another.
Distance swept_distance(const Solid& solid, const Pose& from, const Pose& to, const Vec3& point);
/// How far the hull reaches out of that volume. No pains are taken to bring the bound below `enough`, and one
/// that is so low has no gradient.
Excess swept_excess(const Solid& solid, const Pose& from, const Pose& to, const Hull& hull, double enough);

/// A run of short legs that stay close to one chord. Along a leg the tip moves straight and the axis turns
/// evenly. Grouping them keeps the cost of a path from growing with the number of its blocks.
struct Sweep {
  const Solid* solid = nullptr;
  std::uint32_t first = 0, legs = 0;  ///< Leg i runs from pose first + i to the next.
  double length = 0;
  double deviation = 0;  ///< No point of the solid strays further from where the chord would carry it.
  /// How far the tip strays across its axis and along it. Where that turns, the second is the deviation.
  double aside = 0, axial = 0;
  double overlap = 0;  ///< How far along a leg the next one's volume can reach, on the inside of a bend.
  Box bounds;
  double lowest = 0;  ///< Of its tip along its axis, where that does not turn.
  /// An earlier sweep along the same course but higher up, as a step-down or a helix makes. Up to its own
  /// top, this one holds all of that.
  std::uint32_t deepens = kNoSweep;
  /// An earlier level sweep, higher up and leg for leg close beside this one, as on a wall with a draft.
  std::uint32_t shadows = kNoSweep;
  bool turns = false;                 ///< The axis changes.
  bool level = true;                  ///< Every leg is square to the axis.
  bool sinks = false, rises = false;  ///< Some leg does, along the axis.
  bool continues = false;             ///< It starts where the sweep before it ended, with the same solid.
  bool repeats = false;               ///< An earlier sweep is the same, so this one removes nothing.
};

class Sweeps {
 public:
  static constexpr double kLegTurn = 1 * kDegree;  ///< The most that the axis may turn along one leg.

  /// Adds a leg, and returns the index of its first pose. `solid` must outlive this object. A `fresh` leg
  /// starts a new sweep, so that equal arcs are divided alike.
  std::uint32_t add(const Solid& solid, const Pose& from, const Pose& to, bool fresh = false);
  /// Call after the last leg.
  void finish();

  std::uint32_t size() const { return static_cast<std::uint32_t>(sweeps_.size()); }
  const Sweep& operator[](std::uint32_t id) const { return sweeps_[id]; }
  const Pose& pose(std::uint32_t index) const { return poses_[index]; }

  /// Exact near the surface; further off, within the sweep's deviation. A distance above `enough` may be
  /// given as any value above that.
  Distance distance(std::uint32_t id, const Vec3& point, double enough = kInfinity) const;
  /// To the volume swept along the chord alone, which is convex.
  Distance chord_distance(std::uint32_t id, const Vec3& point) const;
  /// For a solid of one part: a bound on each corner's distance, which is convex unless the axis turns.
  void bound_distances(std::uint32_t id, const Hull& hull, HullDistances& distances) const;
  /// To the volume swept along the leg that starts at pose `leg`; `nearest_t` is where along it, from 0 to 1.
  Distance leg_distance(const Solid& solid, std::uint32_t leg, const Vec3& point, double& nearest_t) const;
  /// How far the hull reaches out of the sweep, as swept_excess() tells it.
  Excess excess(std::uint32_t id, const Hull& hull, double enough) const;
  /// The most by which the sweep lies under an earlier one along the same course; infinite where there is
  /// none.
  double step_down(std::uint32_t id) const;
  /// The largest direction·x over the sweep.
  double support(std::uint32_t id, const Vec3& direction) const;

 private:
  bool extend(Sweep& sweep, const Pose& to);
  void close(Sweep& sweep);
  void find_shadowed(Sweep& sweep);

  std::vector<Pose> poses_;
  std::vector<Sweep> sweeps_;
  /// Sweeps by a hash of their course, seen along the axis.
  std::unordered_map<std::uint64_t, std::uint32_t> seen_;
};

}  // namespace fw
