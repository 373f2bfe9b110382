#include "geometry/contact.hpp"

#include "geometry/clip.hpp"

#include <deque>

namespace fw {
namespace {

/// Ends the refinement on a stock with more detail than any force would show.
constexpr std::size_t kMostRings = 400;

// Where the first rings stand.
constexpr double kRingTurn = 15 * kDegree;  ///< Between two on an arc of the profile.
constexpr double kRingGap = 0.6;            ///< Of the radius, between two on a line.
constexpr double kMostFirstGaps = 40;       ///< On one piece, however long a shank is.
constexpr double kCentreInset = 0.004;      ///< Of the radius: a ring at the tip's centre has no angles.
/// Of the margin: the end rings stand this far inside, measured along the axis where the blank's top ends the
/// piece, but on no slope below the second figure.
constexpr double kEndInset = 1.5, kLeastRise = 0.02;
/// mm. Rings in known air are left out, but not where they may tell a clearance between these two.
constexpr double kNoClearance = 0.01, kFarClearance = 0.5;

// Where more are added. A gap's weight is its share of the engaged area or of the removal, if that is more.
constexpr double kAlikeShift = 0.1;  ///< Two intervals that miss each other by less are the same one.
constexpr double kLackWeight =
    3;  ///< The area that a plunge lacks counts as a whole cut of this many times its size.
constexpr double kFinestAirGap = 0.01;  ///< Of the radius, between two rings that found nothing.
/// A gap is left where its rings differ by less than this weight, which is about the error in the force.
constexpr double kSettled = 0.012;
/// The same for how far the middle ring lies off their mean: a parabola takes up most of that, unless the
/// stock has a step there.
constexpr double kSettledBow = 0.03, kSettledStep = 0.005;
/// A sliver has little area, but a flute that runs along it bears its whole length of edge force. So it
/// counts as this much wider.
constexpr double kSliverAngle = 0.15;

// How a gap is divided into patches, each of which has one κ, one radius and one interval.
constexpr double kStripTurn = 4 * kDegree, kStripShift = 15 * kDegree;
constexpr double kStripWidening = 0.2;  ///< Of the radius.
constexpr double kMostStrips = 8;
/// Two strips on an arc are merged up to these, as a turn, a shift of their ends and a share of their angle.
constexpr double kMergedTurn = 4.5 * kDegree, kMergedShift = 20 * kDegree, kMergedShare = 0.25;
/// With twice that shift, they are merged up to this share of a piece's engaged length, as those round a
/// ball's tip are.
constexpr double kMergedSliver = 0.04;
constexpr std::ptrdiff_t kMergedIntervals = 3;  ///< In a strip with more, none is merged.

/// A ring, and what is known of the gap between it and the next one up.
struct Level {
  Ring ring;
  const ProfilePiece* piece = nullptr;
  Level *next = nullptr, *previous = nullptr;  ///< On the same piece.
  double below = 0, above = 0;  ///< Length of profile that a first or last ring stands for beyond itself.
  bool settled = false;
  bool searched = false;  ///< The gap is left over from a search for the edge of the material.
  /// How far each end of each interval bows from a straight line, in the middle of the gap.
  std::array<std::array<double, 2>, Ring::kMostIntervals> bow{};
};

bool alike(const Ring& a, const Ring& b) {
  if (a.count != b.count) return false;
  // The ends of a whole circle are no edge of the material, so they lead nowhere.
  const auto whole = [](const Ring& ring) { return ring.count == 1 && ring.width() > kTau - 1e-6; };
  if (whole(a) != whole(b)) return false;
  for (int i = 0; i < a.count; ++i) {
    if (a.intervals[i].entry > b.intervals[i].exit + kAlikeShift ||
        b.intervals[i].entry > a.intervals[i].exit + kAlikeShift)
      return false;
  }
  return true;
}

/// The angle over which just one of two rings is in material.
double mismatch(const Ring& a, const Ring& b) {
  double common = 0;
  for (const Ring::Interval& u : std::span(a.intervals).first(a.count)) {
    for (const Ring::Interval& v : std::span(b.intervals).first(b.count))
      common += std::max(0.0, std::min(u.exit, v.exit) - std::max(u.entry, v.entry));
  }
  return a.width() + b.width() - 2 * common;
}

/// How far the ends of two like rings lie apart, in all.
double difference(const Ring& a, const Ring& b) {
  double sum = 0;
  for (int i = 0; i < a.count; ++i) {
    sum += std::abs(a.intervals[i].entry - b.intervals[i].entry) +
           std::abs(a.intervals[i].exit - b.intervals[i].exit);
  }
  return sum;
}

/// The arc lengths between which a piece's rings can meet the blank's bounds.
std::pair<double, double> reach_of(const ProfilePiece& piece, const Transform& frame, const Box& box) {
  const Vec3 middle = (box.min + box.max) / 2 - frame.origin, half = box.size() / 2;
  const double extent =
      std::abs(frame.z.x) * half.x + std::abs(frame.z.y) * half.y + std::abs(frame.z.z) * half.z;
  const ProfilePoint end = piece.at(piece.length);
  const double radius = std::max(piece.r, end.r) + (piece.turn == 0 ? 0 : piece.length / 2);
  const Extent near = heights_near(box, {frame.origin, frame.z}, radius);
  const double low = std::max(near.first, dot(middle, frame.z) - extent),
               high = std::min(near.last, dot(middle, frame.z) + extent);
  if (low >= high || high <= piece.z || low >= end.z) return {0, 0};
  return {piece.start + (low > piece.z ? piece.along_at(low) : 0),
          piece.start + (high < end.z ? piece.along_at(high) : piece.length)};
}

class ProfileScan {
 public:
  ProfileScan(const Stock& stock, const Station& station, const ScanSettings& settings, bool first_touch_only)
      : scanner_(stock, station, settings),
        settings_(settings),
        motion_(station.motion),
        first_touch_only_(first_touch_only),
        levels_(pool()),
        radius_(stock.sweeps()[station.sweep].solid->radius) {}

  void add_piece(const ProfilePiece& piece, double from, double to);
  void refine();
  void emit(Engagement& engagement) const;
  Contact contact() const { return {touches_, std::max(0.0, -scanner_.nearest())}; }

 private:
  /// A deque, so that adding a level moves none.
  static std::deque<Level>& pool() {
    thread_local std::deque<Level> levels;
    return levels;
  }
  bool finished() const { return (touches_ && first_touch_only_) || used_ >= kMostRings; }
  Level& scan(const ProfilePiece& piece, double s, const Level* below = nullptr);
  Level& insert(Level& below, double s);
  double air_above(const ProfilePiece& piece, double from, double to) const;
  double next_seed(double s) const;
  struct Totals {
    double area = 0, removal = 0, height = 0;
  };
  /// Whether the tool has a flat end that cuts.
  bool sinks() const {
    return levels_[0].piece->turn == 0 && levels_[0].piece->kappa == 0 && levels_[0].ring.faces_forward;
  }
  double removal(const Level& level) const;
  Totals totals() const;
  double area_for(const Level& level, const Totals& totals) const;
  bool learn(Level& level, const Ring& from);
  bool refine_air(Level& level);
  bool refine_edge(Level& level, double area);
  bool refine_smooth(Level& level, double area);

  RingScanner scanner_;
  ScanSettings settings_;
  Motion motion_;
  bool first_touch_only_, touches_ = false;
  std::deque<Level>& levels_;
  std::size_t used_ = 0;
  double radius_;
};

Level& ProfileScan::scan(const ProfilePiece& piece, double s, const Level* below) {
  if (used_ == levels_.size()) levels_.emplace_back();
  Level& level = levels_[used_++];
  level.piece = &piece;
  level.next = level.previous = nullptr;
  level.below = level.above = 0;
  level.settled = level.searched = false;
  // Cutters clear all above them, so a cylinder's next ring up seldom meets more than the last one did.
  const Level* above = below == nullptr         ? nullptr
                       : below->next != nullptr ? below->next
                       : is_cylinder(piece)     ? below
                                                : nullptr;
  scanner_.scan(piece, s, level.ring, above != nullptr ? &below->ring : nullptr,
                above != nullptr ? &above->ring : nullptr);
  std::fill_n(level.bow.begin(), level.ring.count, std::array<double, 2>{});
  touches_ = touches_ || level.ring.count > 0;
  return level;
}

Level& ProfileScan::insert(Level& below, double s) {
  Level& level = scan(*below.piece, s, &below);
  level.next = below.next;
  level.previous = &below;
  if (below.next != nullptr) below.next->previous = &level;
  below.next = &level;
  return level;
}

void ProfileScan::add_piece(const ProfilePiece& piece, double from, double to) {
  // The end rings stand a little inside, clear of the margin under the blank's own faces and of the tip's
  // centre.
  const bool at_top = to < piece.start + piece.length;
  const double rise = at_top ? std::max(std::abs(piece.at(to - piece.start).sin_kappa), kLeastRise) : 1;
  const double inset = kEndInset * settings_.margin;
  const double below = std::min({piece.r == 0 && from == piece.start ? kCentreInset * radius_ : inset,
                                 (to - from) / 4, next_seed(from) - from});
  double above = std::min(inset / rise, (to - from) / 4);
  for (const Seed& seed : settings_.seeds) {
    if (seed.s < to) above = std::min(above, to - seed.s);
  }
  const double length = to - from - below - above;
  const double by_turn = std::abs(piece.turn) * length / piece.length / kRingTurn;
  const int gaps =
      1 + static_cast<int>(std::min(std::max(by_turn, length / std::max(kRingGap * radius_, 0.1 * piece.r)),
                                    kMostFirstGaps));
  const double air = air_above(piece, from, to);
  if (air <= from) return;
  Level* level = &scan(piece, from + below);
  level->below = below;
  for (int i = 1; i <= gaps && level->ring.s < air && !finished(); ++i) {
    const double s = from + below + length * i / gaps;
    for (double seed = next_seed(level->ring.s); seed < s - kLeastLayer; seed = next_seed(seed))
      level = &insert(*level, seed);
    level = &insert(*level, s);
  }
  level->above = above;
}

/// The arc length from which a piece lies in cells that the stock knows to be air.
double ProfileScan::air_above(const ProfilePiece& piece, double from, double to) const {
  if (to - from < kShortPiece * radius_ && !is_plunging(motion_) && motion_.turn == Vec3{}) return kInfinity;
  const bool needs_clearance = !touches_ && !first_touch_only_ && scanner_.nearest() < -kNoClearance;
  return scanner_.view().air_above(piece, from, to, needs_clearance ? kFarClearance : 0);
}

double ProfileScan::next_seed(double s) const {
  double next = kInfinity;
  for (const Seed& seed : settings_.seeds) {
    if (seed.s > s + kLeastLayer) next = std::min(next, seed.s);
  }
  return next;
}

/// The volume that a ring removes for each unit of its area in φ and s, about.
double ProfileScan::removal(const Level& level) const {
  const ProfilePoint p = level.piece->at((level.ring.s + level.next->ring.s) / 2 - level.piece->start);
  const Advance a = advance(motion_, p);
  return p.r * std::max(0.0, a.constant + std::sqrt(a.sine * a.sine + a.cosine * a.cosine) * 2 / kPi);
}

ProfileScan::Totals ProfileScan::totals() const {
  Totals sum;
  for (std::size_t i = 0; i < used_; ++i) {
    const Level& level = levels_[i];
    if (level.next == nullptr) continue;
    const double area =
        (level.ring.width() + level.next->ring.width()) / 2 * (level.next->ring.s - level.ring.s);
    sum.area += area;
    if (area > 0) sum.height += level.next->ring.s - level.ring.s;
    if (area > 0 && sinks()) sum.removal += area * removal(level);
  }
  return sum;
}

/// The area against which a gap's errors are weighed. On a shallow ramp the end has nearly all the area, and
/// the side's thin layer may yet remove most of the material.
double ProfileScan::area_for(const Level& level, const Totals& totals) const {
  double area = totals.area;
  if (totals.removal > 0) area = std::min(area, 2 * totals.removal / removal(level));
  // A plunge is pushed aside by what its rings lack, however much they cut.
  if (is_plunging(motion_))
    area = std::min(area, std::max(kLackWeight * (kTau * totals.height - totals.area), kSettled * area));
  // In a narrow cut a degree more puts much more of a helical flute to work, however wide the rest is.
  const double narrower = std::min(level.ring.width(), level.next->ring.width());
  if (level.piece->turn == 0 && narrower > 0)
    area = std::min(area, std::max(narrower, kSliverAngle) * totals.height);
  return area;
}

/// Looks between two rings in air where their depths rise toward each other.
bool ProfileScan::refine_air(Level& level) {
  const Ring &a = level.ring, &b = level.next->ring;
  const double gap = b.s - a.s;
  double place = gap / 2, highest = settings_.margin;
  for (int i = 0; i < settings_.columns && (a.faces_forward || b.faces_forward); ++i) {
    // A ring that faces backward has no probes, so the other's tangent has to serve for the whole gap.
    const Ring::Column &low = (a.faces_forward ? a : b).columns[i],
                       &high = (b.faces_forward ? b : a).columns[i];
    if (a.faces_forward != b.faces_forward) {
      highest = std::max(highest, low.depth + (a.faces_forward ? gap : -gap) * low.rise);
    } else if (low.rise > 0 && high.rise < 0) {
      const double meet = (high.depth - low.depth - high.rise * gap) / (low.rise - high.rise);
      if (const double peak = low.depth + low.rise * meet; peak > highest && meet > 0 && meet < gap) {
        highest = peak;
        place = std::clamp(meet, 0.1 * gap, 0.9 * gap);
      }
    }
  }
  level.settled = highest <= settings_.margin || gap < kFinestAirGap * radius_;
  if (!level.settled) insert(level, a.s + place);
  return !level.settled;
}

/// Scans a ring again where its neighbour shows it material that its own probes have stepped over.
bool ProfileScan::learn(Level& level, const Ring& from) {
  const Ring& ring = level.ring;
  for (int i = 0; i < from.count && ring.faces_forward; ++i) {
    const double phi = (from.intervals[i].entry + from.intervals[i].exit) / 2;
    const bool known = std::any_of(
        ring.intervals.begin(), ring.intervals.begin() + ring.count, [&](const Ring::Interval& v) {
          return wrap_angle(phi - v.entry + kAlikeShift) < v.exit - v.entry + 2 * kAlikeShift;
        });
    if (known || !scanner_.cuts(level.piece->at(ring.s - level.piece->start), phi) || !scanner_.hint(phi))
      continue;
    scanner_.scan(*level.piece, ring.s, level.ring);
    for (Level* changed : {level.previous, &level}) {
      if (changed == nullptr) continue;
      changed->settled = changed->searched = false;
      changed->bow = {};
    }
    return true;
  }
  return false;
}

/// Closes in on the height at which the engagement begins, ends or divides.
bool ProfileScan::refine_edge(Level& level, double area) {
  const Ring &a = level.ring, &b = level.next->ring;
  const double gap = b.s - a.s;
  // A plunge is pushed aside by a small lack in its rings, which may begin anywhere between two unlike ones.
  const double unlike = is_plunging(motion_) ? a.width() + b.width() : mismatch(a, b);
  if ((unlike + kSliverAngle) * gap < kSettled * area || gap < kLeastLayer) return false;
  if (learn(level, b) || learn(*level.next, a)) return true;
  if (!level.searched && (a.count == 0 || b.count == 0) && a.faces_forward && b.faces_forward) {
    // Most such edges are level, as an earlier floor is, and one search along the profile lands on them.
    const Ring &solid = a.count > 0 ? a : b, &air = a.count > 0 ? b : a;
    const double edge = scanner_.crossing_along(
        *level.piece, (solid.intervals[0].entry + solid.intervals[0].exit) / 2, solid.s, air.s);
    const double before = 2 * settings_.margin + 1e-3 * std::abs(edge - solid.s);
    if (edge - before > a.s && edge + before < b.s) {
      Level& lower = insert(level, edge - before);
      Level& upper = insert(lower, edge + before);
      level.searched = lower.searched = upper.searched = true;
      return true;
    }
  }
  insert(level, a.s + gap / 2).searched = level.searched;
  return true;
}

/// Halves a gap between two like rings until a parabola fits their intervals' ends.
bool ProfileScan::refine_smooth(Level& level, double area) {
  const Ring &a = level.ring, &b = level.next->ring;
  const double gap = b.s - a.s;
  if (difference(a, b) * gap < kSettled * area || gap < kLeastLayer) return false;
  Level& middle = insert(level, a.s + gap / 2);
  if (!alike(a, middle.ring) || !alike(middle.ring, b)) return true;
  double bent = 0;
  for (int i = 0; i < a.count; ++i) {
    const Ring::Interval &low = a.intervals[i], &mid = middle.ring.intervals[i], &high = b.intervals[i];
    level.bow[i] = {(mid.entry - (low.entry + high.entry) / 2) / 4,
                    (mid.exit - (low.exit + high.exit) / 2) / 4};
    bent += 4 * (std::abs(level.bow[i][0]) + std::abs(level.bow[i][1]));
  }
  // A step in the stock puts the middle ring at one end's value, which a parabola would overshoot.
  const bool steps = bent > 0.4 * difference(a, b);
  level.settled = middle.settled = bent * gap < (steps ? kSettledStep : kSettledBow) * area;
  if (!level.settled || steps) std::fill_n(level.bow.begin(), a.count, std::array<double, 2>{});
  std::copy_n(level.bow.begin(), a.count, middle.bow.begin());
  return true;
}

void ProfileScan::refine() {
  for (bool changed = true; changed && !finished();) {
    changed = false;
    const Totals total = totals();
    for (std::size_t i = 0, known = used_; i < known && !finished(); ++i) {
      Level& level = levels_[i];
      if (level.next == nullptr || level.settled) continue;
      if (!alike(level.ring, level.next->ring)) {
        changed = refine_edge(level, area_for(level, total)) || changed;
      } else {
        changed =
            (level.ring.count == 0 ? refine_air(level) : refine_smooth(level, area_for(level, total))) ||
            changed;
      }
    }
  }
}

/// Whether one patch can stand for two that follow each other, within the force model's accuracy.
bool can_merge(const ProfilePiece& piece, const Patch& low, const Patch& high, double sliver) {
  if (low.s1 != high.s0 || low.s0 < piece.start - 1e-9 ||
      low.entry_makes_surface != high.entry_makes_surface ||
      low.exit_makes_surface != high.exit_makes_surface) {
    return false;
  }
  const double change = std::abs(low.entry - high.entry) + std::abs(low.exit - high.exit),
               length = high.s1 - low.s0;
  if (piece.turn == 0) return change < 1e-4 && is_cylinder(piece);
  if (length < sliver && change < 2 * kMergedShift) return true;
  // Short against the radius too, which near the tip is the finer measure.
  return change < std::min(kMergedShare * (low.exit - low.entry), kMergedShift) &&
         length * std::abs(piece.turn) < kMergedTurn * piece.length && length < 0.4 * high.s1;
}

void add_patch(Engagement& engagement, const ProfilePiece& piece, double sliver, const Patch& patch) {
  if (patch.exit <= patch.entry || patch.s1 <= patch.s0) return;
  // Where a strip has several intervals, the patch under this one is not the last.
  const auto end = engagement.rbegin() + std::min<std::ptrdiff_t>(std::ssize(engagement), kMergedIntervals);
  const auto under = std::find_if(engagement.rbegin(), end,
                                  [&](const Patch& low) { return can_merge(piece, low, patch, sliver); });
  if (under == end) return engagement.push_back(patch);
  Patch& last = *under;
  const double share = (patch.s1 - patch.s0) / (patch.s1 - last.s0);
  last.entry += share * (patch.entry - last.entry);
  last.exit += share * (patch.exit - last.exit);
  last.s1 = patch.s1;
}

void emit_ring(const Level& level, double s0, double s1, double sliver, Engagement& engagement) {
  for (int i = 0; i < level.ring.count; ++i) {
    const Ring::Interval& v = level.ring.intervals[i];
    add_patch(engagement, *level.piece, sliver,
              {s0, s1, v.entry, v.exit, v.entry_makes_surface, v.exit_makes_surface});
  }
}

void emit_gap(const Level& level, double sliver, Engagement& engagement) {
  const Ring &a = level.ring, &b = level.next->ring;
  const double from = a.s - level.below, to = b.s + level.next->above, gap = b.s - a.s;
  if (!alike(a, b)) {
    emit_ring(level, from, a.s + gap / 2, sliver, engagement);
    emit_ring(*level.next, a.s + gap / 2, to, sliver, engagement);
    return;
  }
  if (a.count == 0) return;
  const ProfilePiece& piece = *level.piece;
  const double by_turn = std::abs(piece.turn) * gap / piece.length / kStripTurn;
  const ProfilePoint top = piece.at(b.s - piece.start);
  const double by_radius =
      gap * std::abs(top.cos_kappa) / (kStripWidening * std::max(top.r, piece.at(piece.length).r));
  const int strips =
      1 + static_cast<int>(
              std::min(std::max({by_turn, by_radius, difference(a, b) / kStripShift}), kMostStrips - 1));
  for (int k = 0; k < strips; ++k) {
    const double u = (k + 0.5) / strips, arch = 4 * u * (1 - u) - 1.0 / (3 * strips * strips);
    for (int i = 0; i < a.count; ++i) {
      const Ring::Interval &low = a.intervals[i], &high = b.intervals[i], &nearer = u < 0.5 ? low : high;
      add_patch(engagement, piece, sliver,
                {k == 0 ? from : a.s + gap * k / strips, k + 1 == strips ? to : a.s + gap * (k + 1) / strips,
                 low.entry + u * (high.entry - low.entry) + arch * level.bow[i][0],
                 low.exit + u * (high.exit - low.exit) + arch * level.bow[i][1], nearer.entry_makes_surface,
                 nearer.exit_makes_surface});
    }
  }
}

void ProfileScan::emit(Engagement& engagement) const {
  for (std::size_t i = 0; i < used_; ++i) {
    if (levels_[i].below == 0) continue;  // Only a piece's first ring has some.
    double engaged = 0;
    for (const Level* level = &levels_[i]; level->next != nullptr; level = level->next) {
      if (level->ring.count > 0) engaged += level->next->ring.s - level->ring.s;
    }
    for (const Level* level = &levels_[i]; level->next != nullptr; level = level->next)
      emit_gap(*level, kMergedSliver * engaged, engagement);
  }
}

Contact scan_profile(const Stock& stock, const Station& station, std::span<const ProfilePiece> profile,
                     const ScanSettings& settings, Engagement* engagement) {
  std::optional<ProfileScan> scan;
  for (const ProfilePiece& piece : profile) {
    const auto [from, to] = reach_of(piece, station.frame, stock.blank().bounds());
    if (to - from < 1e-6) continue;
    if (!scan) scan.emplace(stock, station, settings, engagement == nullptr);
    scan->add_piece(piece, from, to);
  }
  if (!scan) return {};
  scan->refine();
  if (engagement != nullptr) scan->emit(*engagement);
  return scan->contact();
}

}  // namespace

Contact find_engagement(const Stock& stock, const Station& station, std::span<const ProfilePiece> profile,
                        const ScanSettings& settings, Engagement& engagement) {
  engagement.clear();
  return scan_profile(stock, station, profile, settings, &engagement);
}

Contact find_contact(const Stock& stock, const Station& station, std::span<const ProfilePiece> profile,
                     const ScanSettings& settings) {
  return scan_profile(stock, station, profile, settings, nullptr);
}

}  // namespace fw
