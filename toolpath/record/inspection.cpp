#include "toolpath/record/inspection.hpp"

#include "geometry/contact.hpp"

namespace fw {
namespace {

/// mm. A probe of the cutter that came this near to material spares the scan of the halo.
constexpr double kPlainlyNear = 0.05;
/// A point this near to a patch, as an angle or as a share of the cut's height, lies on its stepped edge.
constexpr double kBesideAngle = 10 * kDegree, kBesideHeight = 0.03;
/// A patch that is longer than this share of the cut's height, or wider than this angle, is tried near its
/// ends as well as at its middle.
constexpr double kLongPatch = 0.2, kWidePatch = 45 * kDegree;
/// Between stations that differ by less than this share, nothing that bears a load has been overlooked.
constexpr double kSameCut = 0.02;
/// mm. A few times the error of the distances, so that a ramp that is cut again finds nothing.
constexpr double kFinestMargin = 1e-4;
constexpr std::array kShares{0.5, 0.1, 0.9};

CutMeasures measures_of(const Cutter& cutter, const StationCut& cut, const Motion& motion) {
  double x = 0, y = 0, area = 0, thickest = 0, edge = 0;
  for (const Patch& patch : cut.engagement) {
    const Advance a = advance(motion, cutter.at((patch.s0 + patch.s1) / 2));
    const SinCos from = sin_cos(patch.entry), to = sin_cos(patch.exit);
    const double length = patch.s1 - patch.s0, width = patch.exit - patch.entry;
    // The integrals of sin φ cos φ, and of cos² φ − sin² φ, each halved.
    const double mixed = (to.sin * to.sin - from.sin * from.sin) / 2,
                 uneven = (to.sin * to.cos - from.sin * from.cos) / 2;
    x += length * (a.sine * (width / 2 - uneven) + a.cosine * mixed + a.constant * (from.cos - to.cos));
    y += length * (a.sine * mixed + a.cosine * (width / 2 + uneven) + a.constant * (to.sin - from.sin));
    area += length * width;
    thickest += length * std::max(0.0, a.peak(patch.entry, patch.exit));
    edge += length;
  }
  return {{cut.size.removal_rate, std::sqrt(x * x + y * y), area, thickest, edge}};
}

/// On a very shallow ramp, the floor that the end left behind its trail lies less than the least layer above
/// it. The end cuts there all the same, provided that the move sinks by more than a program's rounding.
double ramp_margin(const Track& track, const Stretch& stretch, double along, const Motion& motion) {
  const double margin = -motion.velocity.z * least_trail(stretch.tool->solid.radius) / 2;
  if (margin <= 0 || margin >= kLeastLayer || motion.turn != Vec3{}) return kInfinity;
  const Move& move = track.path().moves[track.leg_at(stretch, along).move];
  const bool sinks = dot(move.from.tip - move.to.tip, move.to.axis) > 1.5 * kLeastLayer;
  return sinks && move.kind != MoveKind::kRapid ? std::max(margin, kFinestMargin) : kInfinity;
}

/// `patches` are those of the station that do not end below the point.
bool accounts_for(const StationCut& station, std::span<const Patch> patches, const Seed& point,
                  double slack) {
  for (const Patch& p : patches) {
    if (p.s0 > point.s + slack) break;
    if (p.s1 > point.s - slack &&
        wrap_angle(point.phi - p.entry + kBesideAngle) < p.exit - p.entry + 2 * kBesideAngle)
      return true;
  }
  return std::ranges::any_of(station.seeds,
                             [&](const Seed& seed) { return seed.s == point.s && seed.phi == point.phi; });
}

}  // namespace

double pace_up_to(const Motion& motion, double height) {
  return std::max(norm(motion.velocity), norm(motion.velocity + cross(motion.turn, {0, 0, height})));
}

double usual_cut_height(const Cutter& cutter) { return std::min(2 * cutter.radius(), cutter.height()); }

double least_layer(const Track& track, const Stretch& stretch) {
  return track.first_move(stretch).kind == MoveKind::kRapid ? kRapidMargin : kLeastLayer;
}

StationCut inspect(const CutScene& scene, const Stretch& stretch, double along, std::vector<Seed> seeds) {
  const Cutter& cutter = stretch.tool->cutter;
  const Station station = scene.track.station(stretch, along);
  StationCut cut{.along = along, .seeds = std::move(seeds)};
  thread_local Engagement engagement;
  const ScanSettings settings{.margin = least_layer(scene.track, stretch),
                              .columns = stretch.columns,
                              .seeds = cut.seeds,
                              .end_margin = ramp_margin(scene.track, stretch, along, station.motion)};
  cut.clearance = find_engagement(scene.stock, station, cutter.pieces(), settings, engagement).clearance;
  if (!engagement.empty()) {
    cut.engagement = engagement;
    cut.size = measure(cutter, engagement, station.motion);
    cut.measures = measures_of(cutter, cut, station.motion);
  } else if (!scene.halos.empty() && scene.track.first_move(stretch).kind != MoveKind::kRapid &&
             cut.clearance > kPlainlyNear) {
    const ScanSettings all_round{.columns = std::min(2 * stretch.columns - 1, Ring::kMostColumns),
                                 .all_round = true,
                                 .trails_cutter = true};
    cut.in_air = !find_contact(scene.stock, station, scene.halos.at(stretch.tool), all_round).touches;
  }
  if (station.motion.turn != Vec3{}) {
    cut.pace = pace_up_to(station.motion, cut.cuts() ? cutter.at(engagement.front().s0).z + cut.size.depth
                                                     : usual_cut_height(cutter));
  }
  return cut;
}

std::optional<Seed> overlooked(const CutScene& scene, const Stretch& stretch, const StationCut& station,
                               const StationCut& other) {
  const Cutter& cutter = stretch.tool->cutter;
  const auto same = [&](CutMeasures::Index k) {
    return std::abs(station.measures.values[k] - other.measures.values[k]) <=
           kSameCut * other.measures.values[k];
  };
  if (!other.cuts() || (other.seeds.empty() && same(CutMeasures::kRemoval) && same(CutMeasures::kThickest)))
    return std::nullopt;
  const double height = other.measures.values[CutMeasures::kEdge], slack = kBesideHeight * height;
  Station place;
  std::optional<RingScanner> scanner;
  const auto cuts = [&](const Seed& point) {
    if (!scanner) {
      place = scene.track.station(stretch, station.along);
      scanner.emplace(scene.stock, place, ScanSettings{.margin = least_layer(scene.track, stretch)});
    }
    return scanner->cuts(cutter.at(point.s), point.phi);
  };
  std::span<const Patch> own = station.engagement;
  for (const Patch& patch : other.engagement) {
    while (!own.empty() && own.front().s1 < patch.s0 - slack) own = own.subspan(1);
    const std::span<const double> shares(kShares);
    for (const double up : shares.first(patch.s1 - patch.s0 > kLongPatch * height ? 3 : 1)) {
      for (const double round : shares.first(patch.exit - patch.entry > kWidePatch ? 3 : 1)) {
        const Seed point{patch.s0 + up * (patch.s1 - patch.s0),
                         patch.entry + round * (patch.exit - patch.entry)};
        if (!accounts_for(station, own, point, slack) && cuts(point)) return point;
      }
    }
  }
  return std::nullopt;
}

}  // namespace fw
