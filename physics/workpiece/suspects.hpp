// The stations at which the work may be thin, by the screen.
#pragma once

#include <span>
#include <vector>

#include "physics/workpiece/contact_line.hpp"
#include "physics/workpiece/path.hpp"
#include "physics/workpiece/screen.hpp"

namespace fw::workpiece {

/// A part of the path, of a few stations, that the finished stock does not show to be stiff.
struct Doubt {
  std::size_t first = 0, end = 0;
  std::size_t probe = 0;  ///< The station that stands for them.
  std::uint32_t first_sweep = 0, last_sweep = 0;
};

/// What the finished stock is to be asked about a path.
struct Questions {
  std::vector<std::size_t> stations;
  std::vector<std::pair<Doubt, std::size_t>> parts;  ///< Each with the one of `stations` that answers for it.
};

struct Suspect {
  std::size_t station = 0;
  Moment moment;
  const Supports* supports = nullptr;
  double radius = 0;  ///< The cutter's.
  ContactLine line;
  Slenderness slender;    ///< At the line's top.
  double negligible = 0;  ///< The compliance below which it would count as rigid.
  bool at_exit = false, both_sides = false, floor = false;
  bool borrowed = false;  ///< `slender` is that of a station nearby.
  bool scrap = false;     ///< What bends most is cut away later, so its stress does not matter.
  bool in_slot = false;   ///< The cutter makes a wall on each side.
  bool on_floor = false;  ///< The line is the floor's.
  bool stays = false;     ///< As WorkCompliance::stays.
  bool final = false;     ///< The surface that it makes is the finished one.
};

class Screening {
 public:
  explicit Screening(const WorkPath& path);

  Questions questions() const;
  /// In the order of the path.
  std::vector<Doubt> doubts(const Questions& questions) const;
  /// `stock` must show every moment of the doubts.
  std::vector<Suspect> suspects(const Stock& stock, std::span<const Doubt> doubts) const;

  StockRays rays(const Stock& stock, const Moment& moment) const { return {stock, moment, pace_}; }
  StockRays finished() const { return rays(path_.finished, {path_.finished.sweeps().size()}); }
  /// For a point on the surface at that moment.
  Slenderness screened(StockRays& stock, const Supports& supports, const Push& push,
                       double negligible = 0) const {
    return screen(stock, supports, push, path_.material.modulus, negligible);
  }

 private:
  std::optional<ContactLine> standing_wall(const CutPlace& place, bool at_exit) const;
  bool stiff_in_the_end(std::size_t station) const;
  std::optional<Span> kept_behind(StockRays& stock, const ContactLine& line, double radius) const;
  std::optional<Suspect> thin_wall(StockRays& stock, const CutPlace& place, bool at_exit) const;
  std::optional<Suspect> thin_floor(StockRays& stock, const CutPlace& place) const;
  std::optional<Suspect> suspect(const Stock& stock, const CutPlace& place) const;
  std::optional<Suspect> moved_on(const Suspect& before, const CutPlace& place) const;
  std::vector<Suspect> suspects_in(const Stock& stock, const Doubt& doubt,
                                   const std::optional<Suspect>& probe) const;

  const WorkPath& path_;
  double pace_ = kInfinity;
};

}  // namespace fw::workpiece
