// A box of the search: a cell of the tool's surface, carried along a part of the path, and the points whose
// convex hull holds it.
#pragma once

#include "geometry/span.hpp"

namespace fw::search {

struct Cell {
  double s0, s1, phi0, phi1;
};

/// The control points of a box: on each arc its ends, and between them the point where their tangents meet.
class Net {
 public:
  enum Way { kUp, kRound, kAlong };

  Net(const ProfilePiece& piece, const Cell& cell, const PathSpan& span);

  Way best_cut(const Excess& excess, double least) const;

  std::array<ProfilePoint, 3> profile;  ///< At the ends and the middle.
  std::array<SinCos, 3> columns;        ///< The ends in φ, and where their tangents meet.
  SinCos angle;                         ///< At the middle.
  Hull hull;                            ///< A row for each height, which holds both ends of each column.
  double radius = 0;                    ///< Of a ball about the centre that holds the box.
  double straying = 0;                  ///< How far the box may reach beyond the hull of the points.

 private:
  Vec3 at(int row, int column, int end) const { return hull.offset(Hull::kRow * row + 4 * end + column); }

  int rows_;
};

}  // namespace fw::search
