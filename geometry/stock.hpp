// The stock as it is cut: the blank, less the exact sweeps.
//
// No grid holds the shape. An octree only finds the few sweeps near a point, and the distance to those
// decides, so a cell's size changes the speed and never the answer. Each entry knows when it was made and
// when a later sweep covered it. Many sweeps can thus be cut at once, and the stock then be asked about any
// moment among them.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "geometry/blank.hpp"
#include "geometry/plane_list.hpp"
#include "geometry/sweeps.hpp"

namespace fw {

/// How deep a point lies in material, by one of the things that bound it.
struct Depth {
  double value = kInfinity;  ///< Negative in air.
  Vec3 gradient;
  std::uint32_t by = kNoSweep;  ///< A sweep, kBlank, or kNoSweep where nothing was near enough to tell.

  static constexpr std::uint32_t kBlank = kNoSweep - 1;
};

class Stock {
 public:
  /// Depths up to this, in mm, are exact; the tree drops a sweep from the cells that it stays further from.
  static constexpr double kExactDepth = 0.03;

  Stock(const Blank& blank, const Sweeps& sweeps);

  /// Cuts the sweeps before `end` that are not yet cut. No view of a moment before `horizon` may be used
  /// after it.
  void cut(std::uint32_t end, std::uint32_t horizon);

  const Blank& blank() const { return blank_; }
  const Sweeps& sweeps() const { return sweeps_; }

  class View;

 private:
  struct Node {
    std::unique_ptr<std::array<Node, 8>> children;
    std::uint32_t emptied_by = kNoSweep;
    /// A sweep that has cleared all of the cell above its own flat floor.
    std::uint32_t floored_by = kNoSweep;
    /// The moment from which the whole cell is air, whether by one sweep or by several; 0 outside the blank.
    std::uint32_t air_from = kNoSweep;
    PlaneList planes;

    void empty(std::uint32_t sweep) {
      emptied_by = sweep;
      air_from = std::min(air_from, sweep + 1);
    }
    /// Takes over what its children know.
    void gather();
  };
  struct Cell {
    Vec3 centre;
    double half = 0;

    Cell child(int i) const {
      const double h = half / 2;
      return {centre + Vec3{(i & 1) != 0 ? h : -h, (i & 2) != 0 ? h : -h, (i & 4) != 0 ? h : -h}, h};
    }
  };
  static double one_norm(const Vec3& v) { return std::abs(v.x) + std::abs(v.y) + std::abs(v.z); }
  bool misses_blank(const Cell& cell) const;
  bool only_follows(std::uint32_t id, const Cell& cell) const;
  bool reaches(std::uint32_t sweep, const Cell& cell, Node& node, Plane& plane) const;
  bool stays_above(std::uint32_t sweep, std::uint32_t floor) const;
  void try_floor(std::uint32_t sweep, const Cell& cell, Node& node) const;
  bool bound(const Cell& cell, Node& node, Plane& plane) const;
  int add(Node& node, const Cell& cell, Plane plane) const;
  void insert(Node& node, const Cell& cell, std::span<const std::uint32_t> ids);
  void insert_below(Node& node, const Cell& cell, std::span<const std::uint32_t> ids);
  void split(Node& node, const Cell& cell) const;

  const Blank& blank_;
  const Sweeps& sweeps_;
  Node root_;
  Cell root_cell_;
  std::uint32_t cut_ = 0, horizon_ = 0;
};

/// The stock when just the sweeps before `now` had cut. It remembers its way down the tree, so use one for
/// nearby points, on one thread, until the stock is next cut.
class Stock::View {
 public:
  View(const Stock& stock, std::uint32_t now);

  /// Some bound, other than `skip`, by which the point is no deeper than `level`; else an infinite depth.
  Depth probe(const Vec3& point, double level, std::uint32_t skip = kNoSweep);
  /// The same, among the sweeps alone.
  Depth probe_sweeps(const Vec3& point, double level, std::uint32_t skip = kNoSweep);
  /// A depth above `enough` may be given as any value above that.
  Depth depth(std::uint32_t by, const Vec3& point, double enough = kInfinity) const;
  /// The earliest sweep that passes within `level` of the point, or kNoSweep.
  std::uint32_t first_within(const Vec3& point, double level);
  /// Of a piece of a tool's profile between two arc lengths: the one from which there is only air within
  /// `margin` of it, or infinity. It is a quick bound, by whole cells.
  double air_above(const Pose& pose, const ProfilePiece& piece, double from, double to, double margin) const;

 private:
  static constexpr int kLevels = 22;
  const Node& find(const Vec3& point);
  double top_near(const Pose& pose, double radius, double low, double high, bool exact) const;
  int rank_planes(const Node& node, const Vec3& point, double level);

  const Stock& stock_;
  std::uint32_t now_;
  double scale_;
  std::array<const Node*, kLevels + 1> path_;
  std::array<std::uint32_t, 3> place_{};
  int level_ = 0;
  Vec3 centre_;
  double half_ = 0;
  std::vector<float>& values_;
};

}  // namespace fw
