#include "geometry/ring.hpp"

#include "geometry/crossing.hpp"

namespace fw {
namespace {

/// A slope below this is rounding: at any usual feed its chip is under the least that has a force.
constexpr double kLeastSlope = 2e-4;
/// How often the angle between two probes may be divided in looking for what lies between them.
constexpr int kMostSplits = 6;
/// An end of an interval is found to this angle, or on a large cutter to this length in mm.
constexpr double kEndAngle = 2e-3, kEndLength = 0.01;
/// A narrower interval is rounding.
constexpr double kLeastAngle = 1e-6;
/// Probes in material stand at most this far apart: in a plunge, where a gap would push the tool aside; on a
/// flat end that ramps; and where a mesh's surface is near enough to hide a gap.
constexpr double kPlungeStep = 8 * kDegree, kRampStep = 31 * kDegree, kMeshStep = 4 * kDegree;
/// A probe is spared where the rings on both sides are in material for this angle either way.
constexpr double kSure = 5 * kDegree;
/// As sin κ. Round a ball's tip, material comes and goes between two rings, so no probe in air is spared.
constexpr double kNearTip = 0.25;
/// mm. A probe this far inside a sweep needs no other.
constexpr double kWellInside = 0.02;

/// The cosine above which a floor is taken to lie square to the axis, or a side to stand along it.
constexpr double kSquare = 0.99;

void open(Ring& ring, double phi, bool makes_surface) {
  // With no room for another interval, the last one bridges the gap, which errs toward more load.
  if (ring.count < Ring::kMostIntervals) ring.intervals[ring.count++] = {phi, phi, makes_surface, false};
}

void close(Ring& ring, double phi, bool makes_surface) {
  Ring::Interval& last = ring.intervals[ring.count - 1];
  last.exit = phi;
  last.exit_makes_surface = makes_surface;
  if (last.exit - last.entry < kLeastAngle) --ring.count;
}

/// Whether one interval of the ring reaches from one angle to the other.
bool spans(const Ring& ring, double from, double to) {
  return std::ranges::any_of(std::span(ring.intervals).first(ring.count),
                             [&](const Ring::Interval& v) { return v.entry <= from && v.exit >= to; });
}

/// Whether the ring has material within `reach` of an angle.
bool comes_near(const Ring& ring, double phi, double reach) {
  return std::ranges::any_of(std::span(ring.intervals).first(ring.count), [&](const Ring::Interval& v) {
    return v.entry <= phi + reach && v.exit >= phi - reach;
  });
}

}  // namespace

RingScanner::RingScanner(const Stock& stock, const Station& station, const ScanSettings& settings)
    : blank_(stock.blank()),
      station_(station),
      settings_(settings),
      view_(stock, station, settings.margin, settings.trails_cutter),
      least_advance_(kLeastSlope * norm(station.motion.velocity) + 1e-9),
      ahead_(std::atan2(station.motion.velocity.x, station.motion.velocity.y)) {
  for (const Seed& seed : settings.seeds) hint(seed.phi);
}

bool RingScanner::hint(double phi) {
  if (hint_count_ == hints_.size()) return false;
  hints_[hint_count_++] = phi;
  return true;
}

bool RingScanner::faces_trail(const ProfilePoint& p, const SinCos& phi) const {
  return settings_.all_round || view_.faces_trail(p, phi);
}

RingScanner::Sample RingScanner::sample(double phi) {
  const SinCos angle = sin_cos(phi);
  const Vec3 at = point(angle);
  // The next probe is most often in the same cut, which spares the way through the tree.
  Depth depth = last_cut_ == kNoSweep ? Depth{} : view_.depth(last_cut_, at, -kWellInside);
  if (depth.value > -kWellInside) {
    view_.ask_trail(faces_trail(profile_, angle));
    depth = view_.probe(at, margin_);
  }
  last_cut_ = depth.by < StationView::kTrail && depth.value < -2 * kWellInside ? depth.by : kNoSweep;
  return {phi, depth, angle};
}

/// Where material may lie between two probes in air, or NaN.
double RingScanner::hiding_place(Sample a, Sample b) {
  const double width = b.phi - a.phi;
  if (-(a.depth.value + b.depth.value) > profile_.r * width) return kNone;
  if (a.depth.by != b.depth.by) {
    // Between two different cuts stands a rib, unless one of them reaches across.
    if (const Depth across = view_.depth(a.depth.by, point(b.angle), margin_); across.value <= margin_) {
      b.depth = across;
    } else if (const Depth back = view_.depth(b.depth.by, point(a.angle), margin_); back.value <= margin_) {
      a.depth = back;
    } else {
      return a.phi + width / 2;
    }
  }
  // The ring can bulge out of one cut. Its depth then stays below the point where its two tangents meet.
  const double rise = dot(a.depth.gradient, tangent(a.angle)), fall = dot(b.depth.gradient, tangent(b.angle));
  if (rise <= 0 || fall >= 0) return kNone;
  const double meet = (b.depth.value - a.depth.value - fall * width) / (rise - fall);
  if (a.depth.value + rise * meet <= margin_) return kNone;
  return a.phi + std::clamp(meet, 0.1 * width, 0.9 * width);
}

bool RingScanner::may_hide_air(const Sample& a, const Sample& b) const {
  const double width = b.phi - a.phi;
  if (width > solid_step_) return true;
  if (blank_.convex() || width < 2 * kMeshStep) return false;
  const double arc = profile_.r * width;
  return blank_.depth(point(a.angle), arc / 2).value + blank_.depth(point(b.angle), arc / 2).value < arc;
}

void RingScanner::walk(const Sample& a, const Sample& b, int splits, Ring& ring) {
  if (a.solid() == b.solid()) {
    if (splits == 0 || (a.solid() && !may_hide_air(a, b))) return;
    const double phi = a.solid() ? (a.phi + b.phi) / 2 : hiding_place(a, b);
    if (std::isnan(phi)) return;
    const Sample between = sample(phi);
    walk(a, between, splits - 1, ring);
    walk(between, b, splits - 1, ring);
    return;
  }
  const Sample &solid = a.solid() ? a : b, &air = a.solid() ? b : a;
  view_.ask_trail(faces_trail(profile_, air.angle));
  const auto curve = [&](double phi) {
    const SinCos angle = sin_cos(phi);
    return CurvePoint{point(angle), tangent(angle)};
  };
  // Where a side runs out of a sloping floor, the margin would take its own height from the whole cut.
  const bool at_floor = profile_.sin_kappa > kSquare && dot(air.depth.gradient, station_.frame.z) < -kSquare;
  const double phi = at_floor && air.depth.value > 0
                         ? air.phi
                         : find_crossing(view_, curve, solid.phi, air.phi, air.depth, at_floor ? 0 : margin_,
                                         std::min(kEndAngle, kEndLength / profile_.r))
                               .at;
  a.solid() ? close(ring, phi, false) : open(ring, phi, false);
}

void RingScanner::walk_by_seeds(const Sample& a, const Sample& b, Ring& ring) {
  double next = b.phi;
  for (const double phi : std::span(hints_).first(hint_count_))
    next = std::min(next, a.phi + wrap_angle(phi - a.phi - kLeastAngle) + kLeastAngle);
  if (next > b.phi - kLeastAngle) return walk(a, b, kMostSplits, ring);
  const Sample between = sample(next);
  walk(a, between, kMostSplits, ring);
  walk_by_seeds(between, b, ring);
}

void RingScanner::place(const ProfilePoint& p) {
  const Transform& frame = station_.frame;
  profile_ = p;
  margin_ = settings_.margin_at(p);
  centre_ = frame.origin + p.z * frame.z;
  to_x_ = p.r * frame.x;
  to_y_ = p.r * frame.y;
}

bool RingScanner::cuts(const ProfilePoint& p, double phi) {
  place(p);
  return advance(station_.motion, p).at(sin_cos(phi)) > least_advance_ && sample(phi).solid();
}

void RingScanner::scan(const ProfilePiece& piece, double s, Ring& ring, const Ring* below,
                       const Ring* above) {
  ring.s = s;
  ring.count = 0;
  place(piece.at(s - piece.start));
  double ahead = ahead_, half = kPi;
  if (!settings_.all_round) {
    const Advance a = advance(station_.motion, profile_);
    const double amplitude = std::sqrt(a.sine * a.sine + a.cosine * a.cosine);
    ring.faces_forward = amplitude + a.constant > least_advance_;
    if (!ring.faces_forward) return;
    if (station_.motion.turn != Vec3{}) ahead += std::remainder(std::atan2(a.sine, a.cosine) - ahead_, kTau);
    if (a.constant < amplitude) half = a.constant == 0 ? kPi / 2 : std::acos(-a.constant / amplitude);
  }
  ring.faces_forward = true;
  solid_step_ = is_plunging(station_.motion) ? kPlungeStep : piece.turn == 0 ? kRampStep : kInfinity;
  const bool guided = below != nullptr && above != nullptr && blank_.convex() && hint_count_ == 0 &&
                      below->count + above->count > 0;
  if (!guided || !go_round(ahead, half, ring, below, above)) go_round(ahead, half, ring, nullptr, nullptr);
}

/// With rings to guide it, it leaves out the probes whose answer those make plain, and returns false where
/// the other probes then belie them.
bool RingScanner::go_round(double ahead, double half, Ring& ring, const Ring* below, const Ring* above) {
  const Transform& frame = station_.frame;
  const double per_gap = 2.0 / (settings_.columns - 1), reach = half * per_gap + kSure;
  const bool skips_air = below != nullptr && (profile_.sin_kappa == 0 || profile_.sin_kappa > kNearTip);
  ring.count = 0;
  Sample last;
  bool skipped_air = false;
  for (int i = 0; i < settings_.columns; ++i) {
    // The first and last probes lie at v·n = 0, where a thin pass would hide between any others.
    const bool outermost = i == 0 || i + 1 == settings_.columns;
    const double phi = ahead + half * (outermost ? (i == 0 ? -1 : 1) : i * per_gap - 1);
    if (skips_air && (i == 0 || !last.solid()) && !comes_near(*below, phi, reach) &&
        !comes_near(*above, phi, reach)) {
      skipped_air = true;
      ring.columns[i] = {-std::numeric_limits<float>::max(), 0};
      last.depth.by = Depth::kBlank;
      continue;
    }
    if (below != nullptr && !outermost && solid_step_ == kInfinity && last.solid() &&
        spans(*below, phi - kSure, phi + kSure) && spans(*above, phi - kSure, phi + kSure)) {
      last = {phi, {}, sin_cos(phi)};
      continue;
    }
    const Sample next = sample(phi);
    if (skipped_air && next.solid()) return false;
    if (i > 0 && !skipped_air) walk_by_seeds(last, next, ring);
    skipped_air = false;
    if (next.solid() && i == 0) open(ring, next.phi, half < kPi);
    if (!next.solid()) {
      const Vec3 up = profile_.cos_kappa * (next.angle.sin * frame.x + next.angle.cos * frame.y) +
                      profile_.sin_kappa * frame.z;
      ring.columns[i] = {static_cast<float>(next.depth.value),
                         static_cast<float>(dot(next.depth.gradient, up))};
      nearest_ = std::max(nearest_, next.depth.value);
    }
    last = next;
  }
  if (last.solid()) close(ring, last.phi, half < kPi);
  return true;
}

double RingScanner::crossing_along(const ProfilePiece& piece, double phi, double solid, double air) {
  const SinCos angle = sin_cos(phi);
  const Transform& frame = station_.frame;
  const Vec3 outward = angle.sin * frame.x + angle.cos * frame.y;
  const auto curve = [&](double s) {
    const ProfilePoint p = piece.at(s - piece.start);
    return CurvePoint{frame.origin + p.r * outward + p.z * frame.z,
                      p.cos_kappa * outward + p.sin_kappa * frame.z};
  };
  view_.ask_trail(false);
  margin_ = settings_.margin_at(piece.at(solid - piece.start));
  const Depth bound = view_.probe(curve(air).point, margin_);
  if (bound.by == kNoSweep) return kNone;
  return find_crossing(view_, curve, solid, air, bound, margin_, 1e-3 * std::abs(air - solid)).at;
}

}  // namespace fw
