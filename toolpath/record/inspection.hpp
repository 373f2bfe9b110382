// What the cutter meets at one station.
#pragma once

#include "geometry/ring.hpp"
#include "toolpath/record/record.hpp"

namespace fw {

/// What the stations of one path share.
struct CutScene {
  const Track& track;
  const Stock& stock;
  const Blank* part = nullptr;
  double part_tolerance = 0;
  std::map<const ToolBody*, Outline> halos;  ///< Empty where air is not looked for.
};

/// Measures of an engagement that loads go with, whatever the material and the flutes. Stations are placed by
/// their changes.
struct CutMeasures {
  enum Index {
    kRemoval,   ///< As the mean torque.
    kSideways,  ///< The chip summed as a vector round the tool, as the mean force.
    kArea,      ///< As the edge forces.
    kThickest,  ///< The largest chip summed up the profile, as the peak force.
    kEdge,      ///< The length of the profile in the cut, as the peak of the edge forces.
    kCount
  };
  std::array<double, kCount> values{};
};

struct StationCut {
  double along = 0;
  Engagement engagement;
  EngagementSize size;  ///< For each mm of the track.
  CutMeasures measures;
  double pace = 0;               ///< Where the axis turns: pace_up_to() the top of the cut.
  double clearance = kInfinity;  ///< From the stock, where nothing is cut.
  bool in_air = false;           ///< No probe found material within the air clearance.
  bool air_ahead = false;        ///< As in RecordedStation.

  std::vector<Seed> seeds;
  /// Of the gap that ends here: its stations have been held against each other, and it has been searched.
  bool compared = false, searched = false;

  bool cuts() const { return !engagement.empty(); }
};

/// How far the tool travels for each mm of the track, at the faster of its tip and this height. That is less
/// than 1 where the axis turns, since the track goes by the whole flutes.
double pace_up_to(const Motion& motion, double height);

/// Stands for the top of the cut where that is not known, or where there is none.
double usual_cut_height(const Cutter& cutter);

/// The thinnest layer that counts as cut along a stretch.
double least_layer(const Track& track, const Stretch& stretch);

StationCut inspect(const CutScene& scene, const Stretch& stretch, double along, std::vector<Seed> seeds = {});

/// A point at which `other` cuts, and at which `station` cuts too without having found it.
std::optional<Seed> overlooked(const CutScene& scene, const Stretch& stretch, const StationCut& station,
                               const StationCut& other);

}  // namespace fw
