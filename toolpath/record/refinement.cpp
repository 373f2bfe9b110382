#include "toolpath/record/refinement.hpp"

namespace fw {
namespace {

constexpr int kMeasures = CutMeasures::kCount;

/// How far each measure may stray from the line between its neighbours; half as far at a peak.
constexpr std::array<double, kMeasures> kBend{0.04, 0.04, 0.08, 0.08, 0.12};
/// How much any may change over a gap. A stretch's outermost gaps have no station beyond them to show a bend,
/// and a lone gap has none at all.
constexpr double kChange = 0.4, kOutermostChange = 0.3, kLoneChange = 0.15;
/// A measure is judged against at least this share of its largest along the stretch.
constexpr double kLeastScale = 0.4;
/// Of the spacing: no point that cuts travels further between two stations.
constexpr double kLongestGap = 1.1;
/// Of the spacing: a sudden change is closed in on to this.
constexpr double kFinestGap = 1.0 / 40;
/// A cutter that meets a wall head on bears its whole chip within a few hundredths of a mm, and the force may
/// peak there. Where the engaged area still grows by this share over a gap, it is closed in on four times as
/// far.
constexpr double kSuddenGrowth = 0.25;
/// But further, down to the second figure in mm, while the gap leaves this share of a small volume in doubt.
constexpr double kVolumeInDoubt = 0.01, kLeastGap = 0.004;
/// A gap is a plateau where it changes by less than this share of what the next does. At the foot of a rise,
/// where no peak can hide, the second figure serves.
constexpr double kFlat = 0.02, kFlatFoot = 0.3;
constexpr double kMostGrain = 0.3;  ///< Even in a cut of a few microns, a larger change is followed.

class Refinement {
 public:
  Refinement(const std::vector<StationCut>& stations, double spacing)
      : stations_(stations), spacing_(spacing), split_(stations.size() - 1) {
    for (const StationCut& station : stations) {
      for (int k = 0; k < kMeasures; ++k)
        scale_[k] = std::max(scale_[k], kLeastScale * station.measures.values[k]);
    }
    // An even cut, as a drill's, has next to no sideways part, and its rounding is no signal.
    scale_[CutMeasures::kSideways] =
        std::max(scale_[CutMeasures::kSideways], 0.2 * scale_[CutMeasures::kThickest]);
    for (std::size_t i = 0; i < split_.size(); ++i) split_[i] = is_too_long(i);
    for (std::size_t i = 1; i < split_.size(); ++i) judge_bend(i);
  }

  std::vector<double> places() const {
    double volume = 0;
    for (std::size_t i = 0; i < split_.size(); ++i) volume += gap(i) * (removal(i) + removal(i + 1)) / 2;
    std::vector<double> result;
    for (std::size_t i = 0; i < split_.size(); ++i) {
      const bool in_doubt =
          gap(i) > kLeastGap && gap(i) * std::abs(removal(i) - removal(i + 1)) / 2 > kVolumeInDoubt * volume;
      if ((split_[i] && (travel(i) > kFinestGap * spacing_ || in_doubt)) || is_sudden_entry(i))
        result.push_back(stations_[i].along + gap(i) / 2);
    }
    return result;
  }

 private:
  double gap(std::size_t i) const { return stations_[i + 1].along - stations_[i].along; }
  /// How far the part of the tool that cuts goes over a gap.
  double travel(std::size_t i) const {
    const double pace = std::max(stations_[i].pace, stations_[i + 1].pace);
    return pace > 0 ? pace * gap(i) : gap(i);
  }
  double value(std::size_t i, int k) const { return stations_[i].measures.values[k]; }
  double removal(std::size_t i) const { return value(i, CutMeasures::kRemoval); }

  /// The share by which a program's rounding alone changes so thin a cut, and which must not be chased.
  double grain(std::size_t i) const {
    return removal(i) > 0 ? std::min(kLeastLayer * value(i, CutMeasures::kEdge) / removal(i), kMostGrain) : 0;
  }

  double change(std::size_t i) const {
    double largest = 0;
    for (int k = 0; k < kMeasures; ++k) {
      const double a = value(i, k), b = value(i + 1, k);
      if (a != b) largest = std::max(largest, std::abs(a - b) / std::max({a, b, scale_[k]}));
    }
    return largest;
  }

  bool is_sudden_entry(std::size_t i) const {
    const double before = value(i, CutMeasures::kArea), after = value(i + 1, CutMeasures::kArea);
    return travel(i) > kFinestGap * spacing_ / 4 && before < (1 - kSuddenGrowth) * after &&
           value(i + 1, CutMeasures::kThickest) > scale_[CutMeasures::kThickest];
  }

  bool is_too_long(std::size_t i) const {
    const StationCut &a = stations_[i], &b = stations_[i + 1];
    if (a.cuts() != b.cuts() || gap(i) * std::max(a.pace, b.pace) > kLongestGap * spacing_) return true;
    if (!a.cuts()) {
      // Close to the stock there may be a layer that is too thin for the search.
      const bool near = std::min(a.clearance, b.clearance) < spacing_ / 4;
      return (near && travel(i) > spacing_ / 3) || (a.in_air != b.in_air && travel(i) > spacing_ / 4);
    }
    const bool outermost = i == 0 || i + 1 == split_.size();
    return change(i) - std::min(grain(i), grain(i + 1)) > (split_.size() == 1 ? kLoneChange
                                                           : outermost        ? kOutermostChange
                                                                              : kChange);
  }

  /// Splits the gaps beside a station that strays from the line between its neighbours; sooner at a peak.
  void judge_bend(std::size_t i) {
    const double u = gap(i - 1) / (gap(i - 1) + gap(i));
    for (int k = 0; k < kMeasures; ++k) {
      const double before = value(i - 1, k), here = value(i, k), after = value(i + 1, k);
      const double bend = std::abs(here - (before + u * (after - before))) /
                          std::max({before, here, after, scale_[k], 1e-12});
      // The shorter the gaps, the less a bend adds to any mean, and the more of it is the scan's own grain.
      const bool peak = here >= std::max(before, after);
      const double patience = 1 + spacing_ / ((peak ? 6 : 1.5) * (travel(i - 1) + travel(i)));
      if (bend < kBend[k] * patience * (peak ? 0.5 : 1) + grain(i)) continue;
      // Beside a plateau only the side that changes needs more.
      const double left = std::abs(here - before), right = std::abs(after - here);
      const double flat =
          here < std::max(before, after) && here > std::min(before, after) && 2 * here < before + after
              ? kFlatFoot
              : kFlat;
      if (left > flat * right && u > 0.2) split_[i - 1] = true;
      if (right > flat * left && u < 0.8) split_[i] = true;
    }
  }

  const std::vector<StationCut>& stations_;
  double spacing_;
  std::vector<bool> split_;
  std::array<double, kMeasures> scale_{};
};

}  // namespace

std::vector<double> places_to_add(const std::vector<StationCut>& stations, double spacing) {
  return Refinement(stations, spacing).places();
}

}  // namespace fw
