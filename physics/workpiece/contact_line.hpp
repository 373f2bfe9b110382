// Where on the stock a station's cutter makes its surface: a line up a wall, or a point of a floor.
#pragma once

#include <array>
#include <optional>

#include "geometry/engagement.hpp"
#include "physics/workpiece/screen.hpp"

namespace fw::workpiece {

/// In the stock's frame.
struct ContactLine {
  std::array<Vec3, 3> points;  ///< On the cutter, from the lowest up, and just within the line's ends.
  std::array<Vec3, 3> inward;  ///< Unit normals into the stock.
  Transform axes;              ///< Those of WorkCompliance.
  double angle = 0;            ///< φ
  double low = 0, high = 0;    ///< The heights on the tool of the first point and the last.
  double layer = 0;            ///< The thickness that the cut takes off at its middle.

  const Vec3& top() const { return points.back(); }
  Push push() const { return {top(), inward.back(), axes.z}; }
};

/// The line at the patches' exit or entry, where they make a surface there. `frame` is the tool's. Its top is
/// `lowered` by that share of its length.
std::optional<ContactLine> wall_line(const Cutter& cutter, const Engagement& engagement,
                                     const Transform& frame, bool at_exit, double lowered = 0);

/// Three times the point of the floor that lies under the middle of the cut, where a flat end makes a floor.
std::optional<ContactLine> floor_line(const Cutter& cutter, const Engagement& engagement,
                                      const Transform& frame);

}  // namespace fw::workpiece
