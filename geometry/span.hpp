// A part of the path as a search sees it: the chord between two stations, and bounds on all that lies
// between.
#pragma once

#include "geometry/search.hpp"

namespace fw {

class PathSpan {
 public:
  PathSpan(const Sweeps& sweeps, const Passage& passage, double from, double to, const Station& first,
           const Station& last);

  double from, to;
  Station first, middle, last;

  /// How far a point of the tool, at this radius and height, strays from the straight line between its ends.
  double straying(double r, double z) const { return tip_strays_ + z * axis_strays_ + r * frame_strays_; }
  /// How far a point of the tool, up to this radius and height, gets from where it is at the middle.
  double departure(double r, double z) const;
  /// An upper bound on v·n at a point of the profile, all along the span.
  Advance fastest(const ProfilePoint& p) const;
  /// Around the part of the tool from one height to another, out to this radius.
  Box bounds(double radius, double low, double high) const;

 private:
  void follow_tip(const Sweeps& sweeps);
  void follow_axis(const Sweeps& sweeps);
  void allow(const Vec3& velocity);

  double tip_strays_ = 0, axis_strays_ = 0, frame_strays_ = 0;
  Box tips_;
  /// How far the sideways velocity and the turn get from the middle's, and the range of the axial velocity.
  double sway_ = 0, swing_ = 0, lowest_rise_ = kInfinity, highest_rise_ = -kInfinity;
};

}  // namespace fw
