#include "geometry/search.hpp"

#include "geometry/across.hpp"
#include "geometry/search_bands.hpp"
#include "geometry/search_net.hpp"

namespace fw {
namespace {

using search::Cell;
using search::Net;

/// A box spans at most this much of φ or of κ, so that its tangents meet close to it.
constexpr double kWidestTurn = 95 * kDegree;
/// Of the tool's radius. The edge of the cutter's own way is followed down to boxes of this size: material
/// there lies beside material that was cut a moment before.
constexpr double kOwnWayGrain = 1.0 / 16;
/// Of the way from a box's centre to its worst corner: where a second sweep is looked for.
constexpr double kTowardCorner = 0.6;

/// Off its very front, a cutter reaches a point some times the inset before an inset surface does.
constexpr double kInsetTrail = 4;

/// The most by which a sweep lies beside the one that it shadows.
double step_aside(const Sweeps& sweeps, std::uint32_t id) {
  const Sweep& sweep = sweeps[id];
  double square = 0;
  for (std::uint32_t i = 0; i <= sweep.legs && sweep.shadows != kNoSweep; ++i) {
    const Pose& own = sweeps.pose(sweep.first + i);
    const Vec3 shift = across(own.tip - sweeps.pose(sweeps[sweep.shadows].first + i).tip, own.axis);
    square = std::max(square, dot(shift, shift));
  }
  return std::sqrt(square);
}

class Search {
 public:
  Search(const Stock& stock, const Passage& passage, const SearchSettings& settings)
      : stock_(stock),
        sweeps_(stock.sweeps()),
        passage_(passage),
        settings_(settings),
        whole_(sweeps_, passage, passage.from, passage.to, passage.station(passage.from),
               passage.station(passage.to)),
        solid_(*sweeps_[whole_.first.sweep].solid),
        resolution_(search_resolution(solid_.radius)),
        // An end that sinks more slowly than this passes through no ball while it moves on by its diameter.
        least_advance_(resolution_ / (4 * solid_.radius)) {}

  bool search(const ProfilePiece& piece);
  const Witness& witness() const { return witness_; }

 private:
  /// What is known of a box that is not proven to be air.
  struct Doubt {
    Excess excess;
    bool centre_counts = true;  ///< No bound has put its centre in air.
  };
  double fresh_end(const ProfilePiece& piece) const;
  double air_above(const ProfilePiece& piece);
  void look_from(std::uint32_t sweep);
  bool out_of_reach(double s0, double s1) const;
  Bands::Arc advancing(const Band& band, double ahead) const;
  bool search_strip(const Cell& strip);
  bool search(const Cell& cell, const PathSpan& span);
  bool halve(const Cell& cell, const PathSpan& span, Net::Way way);
  bool advances(const Net& net, const PathSpan& span) const;
  bool settles(Excess excess, const Net& net, Doubt& doubt) const;
  bool misses(const Blank& solid, const Net& net, double margin, Doubt& doubt) const;
  bool cut_earlier(const Net& net, const PathSpan& span, Doubt& doubt);
  bool cut_just_now(const Net& net, const PathSpan& span, Doubt& doubt) const;

  const Stock& stock_;
  const Sweeps& sweeps_;
  const Passage& passage_;
  const SearchSettings& settings_;
  PathSpan whole_;
  const Solid& solid_;
  double resolution_, least_advance_;
  const ProfilePiece* piece_ = nullptr;
  /// The stock before the trail of `view_sweep_`.
  std::optional<Stock::View> view_;
  std::uint32_t view_sweep_ = kNoSweep, trail_ = 0;
  std::uint32_t holder_ = kNoSweep;  ///< The sweep that held the last box's centre.
  Witness witness_;
};

/// A step down, or a helix's next turn, cuts with the foot of its side alone: the rest follows the last pass,
/// or leaves it by too little to hold a ball. So thin a layer is left to the stations.
double Search::fresh_end(const ProfilePiece& piece) const {
  if (!settings_.is_cutter) return kInfinity;
  double drop = 0, shift = 0;
  for (std::uint32_t id = whole_.first.sweep; id <= whole_.last.sweep; ++id) {
    const std::uint32_t shadowed = sweeps_[id].shadows;
    drop = std::max(
        drop, shadowed == kNoSweep ? sweeps_.step_down(id) : sweeps_[shadowed].lowest - sweeps_[id].lowest);
    shift = std::max(shift, step_aside(sweeps_, id));
  }
  const bool plain = solid_.parts.size() == 1 && solid_.parts.front().is_plain();
  if (drop == kInfinity || shift > (plain ? resolution_ / 2 : 0)) return kInfinity;
  if (drop == 0) return piece.start;
  if (is_cylinder(piece)) return drop < resolution_ / 2 ? piece.start : piece.start + drop;
  if (!plain || piece.turn == 0) return kInfinity;
  // A corner of radius c that has moved by δ stands at most n·δ + δ² / 2c out of the last one.
  const double corner = piece.length / piece.turn;
  const double cosine = (resolution_ - shift - (drop * drop + shift * shift) / (2 * corner)) / drop;
  return cosine > 0 ? piece.start + corner * std::acos(std::min(cosine, 1.0)) : kInfinity;
}

/// The arc length from which a piece passes only through cells that the stock knows to be air.
double Search::air_above(const ProfilePiece& piece) {
  const double tall = piece.start + kShortPiece * solid_.radius, top = piece.start + piece.length;
  if (!settings_.known.empty() && (tall > top || out_of_reach(tall, top))) return kInfinity;
  const ProfilePoint end = piece.at(piece.length);
  const double radius = std::max(piece.r, end.r);
  const double departure = whole_.departure(radius, std::max(piece.z, end.z));
  if (departure > radius) return kInfinity;
  look_from(whole_.first.sweep);
  return view_->air_above({whole_.middle.frame.origin, whole_.middle.frame.z}, piece, piece.start, top,
                          departure);
}

void Search::look_from(std::uint32_t sweep) {
  if (sweep == view_sweep_) return;
  view_sweep_ = sweep;
  trail_ = trail_start(sweeps_, sweep, kInsetTrail * settings_.inset);
  view_.emplace(stock_, trail_);
}

bool Search::out_of_reach(double s0, double s1) const {
  const ProfilePoint low = piece_->at(s0 - piece_->start), high = piece_->at(s1 - piece_->start);
  // An arc that passes its widest point stands out beyond both ends.
  const double bulge = low.cos_kappa * high.cos_kappa < 0 ? (s1 - s0) / 2 : 0;
  const Box box =
      whole_.bounds(std::max(low.r, high.r) + bulge, std::min(low.z, high.z), std::max(low.z, high.z));
  const auto outside = [&](const Blank& solid) {
    return box.clipped(solid.bounds().grown(-resolution_)).empty();
  };
  return outside(stock_.blank()) || (settings_.within != nullptr && outside(*settings_.within));
}

/// The angles beyond which no point of the band advances.
Bands::Arc Search::advancing(const Band& band, double ahead) const {
  const Bands::Arc all{ahead - kPi, ahead + kPi};
  const bool turns = whole_.middle.motion.turn != Vec3{};
  if (settings_.all_round || (turns && piece_->turn != 0)) return all;
  Bands::Arc arc{ahead, ahead};
  for (const double s : {band.s0, band.s1}) {
    const Advance most = whole_.fastest(piece_->at(s - piece_->start));
    const double amplitude = std::sqrt(most.sine * most.sine + most.cosine * most.cosine),
                 spare = most.constant - least_advance_;
    if (spare <= -amplitude) continue;
    if (spare >= amplitude) return all;
    const double half = std::acos(-spare / amplitude),
                 front =
                     turns ? ahead + std::remainder(std::atan2(most.sine, most.cosine) - ahead, kTau) : ahead;
    arc = {std::min(arc.entry, front - half), std::max(arc.exit, front + half)};
  }
  return arc.entry < all.entry || arc.exit > all.exit ? all : arc;
}

bool Search::search(const ProfilePiece& piece) {
  piece_ = &piece;
  if (out_of_reach(piece.start, piece.start + piece.length)) return false;
  const Vec3& velocity = whole_.middle.motion.velocity;
  const double ahead = std::atan2(velocity.x, velocity.y);
  double top = fresh_end(piece);
  if (top == kInfinity) top = air_above(piece);
  if (top <= piece.start) return false;
  thread_local Bands bands;
  bands.divide(piece, settings_.known, ahead, solid_.radius);
  for (Band band : bands.bands) {
    band.s1 = std::min(band.s1, top);
    if (band.s1 <= band.s0) break;
    if (bands.bands.size() > 1 && out_of_reach(band.s0, band.s1)) continue;
    auto [from, last] = advancing(band, ahead);
    for (std::uint32_t i = band.first; i <= band.end && from < last; ++i) {
      const double to = i < band.end ? std::min(bands.known[i].entry, last) : last;
      if (from < to && search_strip({band.s0, band.s1, from, to})) return true;
      if (i < band.end) from = std::max(from, bands.known[i].exit);
    }
  }
  return false;
}

bool Search::search_strip(const Cell& strip) {
  // The legs of a turning axis are short, and seldom hold a wide box.
  const double widest = sweeps_[whole_.first.sweep].turns ? kWidestTurn / 2 : kWidestTurn;
  const auto count = [&](double turn) { return 1 + static_cast<int>(std::abs(turn) / widest); };
  const int rows = count(piece_->turn * (strip.s1 - strip.s0) / piece_->length),
            columns = count(strip.phi1 - strip.phi0);
  const double rise = (strip.s1 - strip.s0) / rows, turn = (strip.phi1 - strip.phi0) / columns;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      const double s = strip.s0 + row * rise, phi = strip.phi0 + column * turn;
      if (search({s, s + rise, phi, phi + turn}, whole_)) return true;
    }
  }
  return false;
}

bool Search::advances(const Net& net, const PathSpan& span) const {
  return settings_.all_round || std::ranges::any_of(net.profile, [&](const ProfilePoint& p) {
           return std::ranges::any_of(net.columns, [&, most = span.fastest(p)](const SinCos& phi) {
             return most.at(phi) > least_advance_;
           });
         });
}

/// Whether one bound proves the box to be air. If not, the bound that came nearest guides the halving.
bool Search::settles(Excess excess, const Net& net, Doubt& doubt) const {
  excess.value += net.straying;
  if (excess.value < doubt.excess.value) doubt.excess = excess;
  return excess.value <= resolution_ * (1 + 1e-9);
}

bool Search::misses(const Blank& solid, const Net& net, double margin, Doubt& doubt) const {
  const Distance depth = solid.depth(net.hull.centre, 2 * margin);
  if (depth.value > margin) return false;
  doubt.centre_counts = false;
  return depth.value + net.radius <= resolution_ ||
         settles(solid.excess(net.hull, resolution_ - net.straying), net, doubt);
}

bool Search::cut_earlier(const Net& net, const PathSpan& span, Doubt& doubt) {
  look_from(span.first.sweep);
  const auto holds = [&](const Depth& cut) {
    holder_ = cut.by;
    return cut.value + net.radius <= resolution_ ||
           settles(sweeps_.excess(cut.by, net.hull, resolution_ - net.straying), net, doubt);
  };
  // Neighbouring boxes most often lie in one sweep, which spares the way through the tree.
  const Vec3& centre = net.hull.centre;
  Depth cut = holder_ < trail_ ? view_->depth(holder_, centre, settings_.margin) : Depth{};
  if (cut.value > settings_.margin) cut = view_->probe_sweeps(centre, settings_.margin);
  if (cut.by == kNoSweep) return false;
  doubt.centre_counts = false;
  if (holds(cut)) return true;
  // Where one sweep lets a corner out, another that is deeper on the way there may hold the whole box.
  const Vec3 outward = centre + kTowardCorner * net.hull.offset(doubt.excess.point);
  const double level = std::min(settings_.margin, view_->depth(cut.by, outward).value - resolution_ / 2);
  const Depth other = view_->probe_sweeps(outward, level, cut.by);
  if (other.by == kNoSweep) return false;
  cut = view_->depth(other.by, centre, settings_.margin);
  return cut.value <= settings_.margin && holds(cut);
}

/// The trail holds the tool's own surface, so a point counts as cut by it only where it lies truly inside.
bool Search::cut_just_now(const Net& net, const PathSpan& span, Doubt& doubt) const {
  const auto end_of = [&](std::uint32_t leg, const Station& station) {
    return leg < station.leg ? sweeps_.pose(leg + 1) : Pose{station.frame.origin, station.frame.z};
  };
  double deepest = -kLeastLayer;
  std::optional<std::uint32_t> holder;
  for (std::uint32_t leg = sweeps_[trail_].first; leg <= span.middle.leg; ++leg) {
    const double depth =
        swept_distance(solid_, sweeps_.pose(leg), end_of(leg, span.middle), net.hull.centre).value;
    if (depth < deepest) std::tie(deepest, holder) = std::pair(depth, leg);
  }
  if (!holder) return false;
  doubt.centre_counts = false;
  if (!settings_.trails_cutter && net.radius < kOwnWayGrain * solid_.radius) return true;
  const std::uint32_t leg = std::min(*holder, span.first.leg);
  return settles(
      swept_excess(solid_, sweeps_.pose(leg), end_of(leg, span.first), net.hull, resolution_ - net.straying),
      net, doubt);
}

bool Search::search(const Cell& cell, const PathSpan& span) {
  const Net net(*piece_, cell, span);
  if (!advances(net, span)) return false;
  Doubt doubt;
  if (settings_.within != nullptr && misses(*settings_.within, net, kLeastLayer, doubt)) return false;
  // A mesh is dearer to ask than the sweeps, and a box is cheaper.
  const Blank& blank = stock_.blank();
  if (blank.convex() && misses(blank, net, settings_.margin, doubt)) return false;
  if (cut_earlier(net, span, doubt)) return false;
  if (!blank.convex() && misses(blank, net, settings_.margin, doubt)) return false;
  if (doubt.centre_counts && settings_.inset == 0 && cut_just_now(net, span, doubt)) return false;
  if (doubt.centre_counts) {
    if (settings_.all_round || advance(span.middle.motion, net.profile[2]).at(net.angle) > least_advance_) {
      witness_ = {(span.from + span.to) / 2, (cell.s0 + cell.s1) / 2, (cell.phi0 + cell.phi1) / 2};
      return true;
    }
    if (net.radius < kOwnWayGrain * solid_.radius) return false;
  }
  // The centre lies no deeper than the margin, and no point of so small a box much deeper than that.
  if (net.radius < resolution_ / 2) return false;
  return halve(cell, span, net.best_cut(doubt.excess, resolution_ / 4));
}

bool Search::halve(const Cell& cell, const PathSpan& span, Net::Way way) {
  if (way == Net::kAlong) {
    const double middle = (span.from + span.to) / 2;
    if (span.to - span.from < kLeastLayer)
      return false;  // The tool's frame spins where its axis points down.
    return search(cell, {sweeps_, passage_, span.from, middle, span.first, span.middle}) ||
           search(cell, {sweeps_, passage_, middle, span.to, span.middle, span.last});
  }
  Cell first = cell, second = cell;
  if (way == Net::kUp) {
    first.s1 = second.s0 = (cell.s0 + cell.s1) / 2;
  } else {
    first.phi1 = second.phi0 = (cell.phi0 + cell.phi1) / 2;
  }
  return search(first, span) || search(second, span);
}

}  // namespace

std::optional<Witness> find_material(const Stock& stock, const Passage& passage,
                                     std::span<const ProfilePiece> profile, const SearchSettings& settings) {
  if (profile.empty() || passage.to <= passage.from) return std::nullopt;
  Search search(stock, passage, settings);
  for (const ProfilePiece& piece : profile) {
    if (search.search(piece)) return search.witness();
  }
  return std::nullopt;
}

}  // namespace fw
