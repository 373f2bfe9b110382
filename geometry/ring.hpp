// One circle of a turning tool against the stock: the intervals of φ over which it is in material.
#pragma once

#include <array>
#include <span>

#include "geometry/station.hpp"

namespace fw {

struct Ring {
  struct Interval {
    double entry = 0, exit = 0;
    bool entry_makes_surface = false, exit_makes_surface = false;
  };
  /// A probe that found air.
  struct Column {
    float depth = 0, rise = 0;  ///< The second is the depth's slope along the profile.
  };
  static constexpr int kMostIntervals = 12, kMostColumns = 33;

  double s = 0;
  int count = 0;
  std::array<Interval, kMostIntervals> intervals;
  bool faces_forward = false;
  std::array<Column, kMostColumns> columns;  ///< Where it faces forward and `count` is 0.

  double width() const {
    double sum = 0;
    for (int i = 0; i < count; ++i) sum += intervals[i].exit - intervals[i].entry;
    return sum;
  }
};

/// A point of the tool at which material is known to be, and which a scan must not step over.
struct Seed {
  double s = 0, phi = 0;
};

/// The tool moves more along its axis than across it.
inline bool is_plunging(const Motion& motion) {
  const Vec3& v = motion.velocity;
  return v.z * v.z > v.x * v.x + v.y * v.y;
}

struct ScanSettings {
  double margin = kLeastLayer;
  int columns = 7;             ///< Probes across a ring's forward side; odd.
  bool all_round = false;      ///< Whole rings count, not only their forward sides.
  bool trails_cutter = false;  ///< As for a StationView.
  std::span<const Seed> seeds;
  double end_margin = kInfinity;  ///< Serves under a flat end, where it is the less.

  double margin_at(const ProfilePoint& p) const {
    return p.sin_kappa == 0 ? std::min(margin, end_margin) : margin;
  }
};

class RingScanner {
 public:
  RingScanner(const Stock& stock, const Station& station, const ScanSettings& settings);

  /// A ring between two others is given those. It is taken to be in air where both of them are well in air,
  /// and on an arc to stay in material for as long as both of them do.
  void scan(const ProfilePiece& piece, double s, Ring& ring, const Ring* below = nullptr,
            const Ring* above = nullptr);
  /// Where material ends along the profile at one φ, between `solid` and `air`; NaN where there is no air.
  double crossing_along(const ProfilePiece& piece, double phi, double solid, double air);
  /// Whether this point of the profile advances into material.
  bool cuts(const ProfilePoint& p, double phi);
  /// Probes at this angle too in the scans that follow. False where it has taken all the hints that it can.
  bool hint(double phi);
  const StationView& view() const { return view_; }
  /// The depth, at most 0, of the probe that came nearest to material so far.
  double nearest() const { return nearest_; }

 private:
  struct Sample {
    double phi = 0;
    Depth depth;
    SinCos angle;

    bool solid() const { return depth.by == kNoSweep; }
  };
  Vec3 point(const SinCos& phi) const { return centre_ + phi.sin * to_x_ + phi.cos * to_y_; }
  Vec3 tangent(const SinCos& phi) const { return phi.cos * to_x_ - phi.sin * to_y_; }
  bool faces_trail(const ProfilePoint& p, const SinCos& phi) const;
  Sample sample(double phi);
  bool go_round(double ahead, double half, Ring& ring, const Ring* below, const Ring* above);
  void walk(const Sample& a, const Sample& b, int splits, Ring& ring);
  void walk_by_seeds(const Sample& a, const Sample& b, Ring& ring);
  double hiding_place(Sample a, Sample b);
  bool may_hide_air(const Sample& a, const Sample& b) const;
  void place(const ProfilePoint& p);

  const Blank& blank_;
  const Station& station_;
  ScanSettings settings_;
  StationView view_;
  double least_advance_, ahead_, nearest_ = -kInfinity;
  std::array<double, 24> hints_;  ///< The seeds' angles, and those that rings pass on to their neighbours.
  std::size_t hint_count_ = 0;
  ProfilePoint profile_;
  double margin_ = 0;
  double solid_step_ = kInfinity;      ///< The most that two probes in material may stand apart.
  std::uint32_t last_cut_ = kNoSweep;  ///< The sweep that held the last probe, where it lay well inside.
  Vec3 centre_, to_x_, to_y_;
};

}  // namespace fw
