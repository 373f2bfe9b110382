#include "toolpath/record/placing.hpp"

#include "geometry/search.hpp"
#include "toolpath/record/refinement.hpp"

namespace fw {
namespace {

/// A station that needs more than this has a stock with more detail than any force would show.
constexpr std::size_t kMostSeeds = 12;
/// Of the spacing: a longer move gets a station at each end, so that its row of results is its own.
constexpr double kLongMove = 0.6;
/// So does a joint at which the feed steps by more than this share: a program that has been scheduled is
/// nearest to its limits just there.
constexpr double kFeedStep = 0.04;

/// Where the axis turns, the flutes' top may travel much further than the part of them that cuts. The first
/// stations go by the lowest diameter, and so may stand further apart on the track, by up to this factor.
constexpr double kMostStretching = 3;

double stretching(const Track& track, const Stretch& stretch) {
  const double height = usual_cut_height(stretch.tool->cutter);
  double pace = 1 / kMostStretching;
  for (const Leg& leg : std::span(track.legs()).subspan(stretch.first, stretch.end - stretch.first)) {
    const Pose &from = track.sweeps().pose(leg.pose), &to = track.sweeps().pose(leg.pose + 1);
    if (from.axis == to.axis) return 1;
    const Vec3 travel = to.tip - from.tip;
    pace = std::max(
        {pace, norm(travel) / leg.length, norm(travel + height * (to.axis - from.axis)) / leg.length});
  }
  return 1 / pace;
}

std::vector<double> first_places(const Track& track, const Stretch& stretch, double spacing) {
  const std::vector<Leg>& legs = track.legs();
  const std::vector<Move>& moves = track.path().moves;
  const double start = track.start_of(stretch), end = track.end_of(stretch);
  // At the very start the cutter's front still lies on the last move's surface.
  std::vector<double> places{start + std::min(0.02 * spacing + 0.02, (end - start) / 4)};
  spacing *= stretching(track, stretch);
  const auto go_to = [&](double place) {
    const double from = places.back();
    if (place <= from) return;
    const int steps = static_cast<int>(std::ceil((place - from) / spacing));
    for (int i = 1; i < steps; ++i) places.push_back(from + (place - from) * i / steps);
    places.push_back(place);
  };
  double move_start = start;
  for (std::uint32_t i = stretch.first; i < stretch.end; ++i) {
    if (i + 1 < stretch.end && legs[i + 1].move == legs[i].move) continue;
    if (legs[i].end() - move_start > kLongMove * spacing) {
      go_to(move_start);
      go_to(legs[i].end());
    } else if (i + 1 < stretch.end && feed_steps(moves[legs[i].move], moves[legs[i + 1].move])) {
      go_to(legs[i].end());
    }
    move_start = legs[i].end();
  }
  go_to(end);
  return places;
}

class Placer {
 public:
  Placer(const CutScene& scene, const Stretch& stretch)
      : scene_(scene),
        stretch_(stretch),
        spacing_(Track::spacing(*stretch.tool)),
        resolution_(search_resolution(stretch.tool->solid.radius)) {}

  std::vector<StationCut> run() && {
    for (std::vector<double> places = first_places(scene_.track, stretch_, spacing_); true;
         places = places_to_add(stations_, spacing_)) {
      if (places.empty() && !search_gaps()) break;
      add(places);
      compare_neighbours();
    }
    if (!scene_.halos.empty()) prove_air();
    return std::move(stations_);
  }

 private:
  void add(const std::vector<double>& places);
  bool learn(std::size_t station, std::size_t from);
  void compare_neighbours();
  std::optional<Witness> search_gap(std::size_t end);
  bool search_gaps();
  void prove_air();

  const CutScene& scene_;
  const Stretch& stretch_;
  double spacing_, resolution_;
  std::vector<StationCut> stations_;
};

void Placer::add(const std::vector<double>& places) {
  const auto known = static_cast<std::ptrdiff_t>(stations_.size());
  stations_.reserve(stations_.size() + places.size());
  for (const double place : places) stations_.push_back(inspect(scene_, stretch_, place));
  std::ranges::inplace_merge(stations_, stations_.begin() + known, {}, &StationCut::along);
  // A new station, which has not been compared, is also one end of the gap after it.
  for (std::size_t i = stations_.size() - 1; i > 0; --i) stations_[i].compared &= stations_[i - 1].compared;
}

/// Reads a station again for as long as its neighbour shows it material that it has overlooked.
bool Placer::learn(std::size_t station, std::size_t from) {
  StationCut& cut = stations_[station];
  const std::size_t known = cut.seeds.size();
  while (cut.seeds.size() < kMostSeeds) {
    const std::optional<Seed> seed = overlooked(scene_, stretch_, cut, stations_[from]);
    if (!seed) break;
    cut.seeds.push_back(*seed);
    cut = inspect(scene_, stretch_, cut.along, std::move(cut.seeds));
  }
  return cut.seeds.size() > known;
}

/// A rib that one station has found is handed on along its whole length, forward and then back.
void Placer::compare_neighbours() {
  bool learnt = false;
  for (std::size_t i = 1; i < stations_.size(); ++i) {
    stations_[i].compared &= !learnt;
    learnt = !stations_[i].compared && learn(i, i - 1);
  }
  for (std::size_t i = stations_.size() - 1; i > 0; --i) {
    if (!stations_[i].compared) learn(i - 1, i);
    stations_[i].compared = true;
  }
  stations_.front().compared = true;
}

/// Looks between station `end` and the one before it, or the stretch's start.
std::optional<Witness> Placer::search_gap(std::size_t end) {
  thread_local Engagement known;
  known.clear();
  for (std::size_t i = end - std::min<std::size_t>(end, 1); i <= end; ++i) {
    const StationCut& cut = stations_[i];
    known.insert(known.end(), cut.engagement.begin(), cut.engagement.end());
    // What a scan has been shown is not reported again, however the scan has drawn it.
    for (const Seed& seed : cut.seeds)
      known.push_back({seed.s - resolution_, seed.s + resolution_, seed.phi, seed.phi});
  }
  const double from = end == 0 ? scene_.track.start_of(stretch_) : stations_[end - 1].along,
               to = stations_[end].along;
  // No ball passes unseen between two stations that stand closer than its radius.
  if (end > 0 && to - from < resolution_) return std::nullopt;
  // Beside a cut, a thinner layer than half the resolution is the rounding of the patches' edges.
  const double least = least_layer(scene_.track, stretch_);
  return find_material(scene_.stock, scene_.track.passage(stretch_, from, to), stretch_.tool->cutter.pieces(),
                       {.margin = known.empty() ? least : std::max(least, resolution_ / 2),
                        .is_cutter = true,
                        .known = known});
}

/// Puts a station at the first witness. False where every gap is proven.
bool Placer::search_gaps() {
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    if (stations_[i].searched) continue;
    const std::optional<Witness> witness = search_gap(i);
    stations_[i].searched = !witness;
    if (!witness) continue;
    stations_[i].compared = false;
    StationCut& added =
        *stations_.insert(stations_.begin() + static_cast<std::ptrdiff_t>(i),
                          inspect(scene_, stretch_, witness->along, {{witness->s, witness->phi}}));
    added.searched = i == 0 && added.along - scene_.track.start_of(stretch_) < resolution_;
    return true;
  }
  return false;
}

void Placer::prove_air() {
  const Outline& halo = scene_.halos.at(stretch_.tool);
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    const StationCut& next = stations_[std::min(i + 1, stations_.size() - 1)];
    if (!stations_[i].in_air || !next.in_air) continue;
    const double from = i == 0 ? scene_.track.start_of(stretch_) : stations_[i].along;
    stations_[i].air_ahead = !find_material(scene_.stock, scene_.track.passage(stretch_, from, next.along),
                                            halo, {.trails_cutter = true, .all_round = true});
  }
}

}  // namespace

bool feed_steps(const Move& a, const Move& b) {
  return a.from.axis == b.to.axis && std::abs(a.feed - b.feed) > kFeedStep * std::min(a.feed, b.feed);
}

std::vector<StationCut> place_stations(const CutScene& scene, const Stretch& stretch) {
  return Placer(scene, stretch).run();
}

}  // namespace fw
