#include "geometry/search_net.hpp"

namespace fw::search {
namespace {

/// In choosing how to halve a box, a mm of its size counts as this much depth. So a long box is halved in the
/// end even where that brings no gain at once.
constexpr double kSizeWeight = 0.03;

}  // namespace

Net::Net(const ProfilePiece& piece, const Cell& cell, const PathSpan& span)
    : profile{piece.at(cell.s0 - piece.start), piece.at(cell.s1 - piece.start),
              piece.at((cell.s0 + cell.s1) / 2 - piece.start)},
      angle(sin_cos((cell.phi0 + cell.phi1) / 2)),
      rows_(piece.turn == 0 ? 2 : 3) {
  const ProfilePoint &low = profile[0], &high = profile[1], &mid = profile[2];
  // The tangents of an arc meet beyond its middle, by the sagitta over the cosine of half its angle.
  const double beyond = 1 / (low.sin_kappa * mid.sin_kappa + low.cos_kappa * mid.cos_kappa);
  const std::array<double, 3> r{low.r, high.r, mid.r + beyond * (mid.r - (low.r + high.r) / 2)},
      z{low.z, high.z, mid.z + beyond * (mid.z - (low.z + high.z) / 2)};
  const SinCos entry = sin_cos(cell.phi0), exit = sin_cos(cell.phi1);
  const double outward = 1 / (entry.sin * angle.sin + entry.cos * angle.cos);
  columns = {entry, exit, SinCos{outward * angle.sin, outward * angle.cos}};
  hull.centre = span.middle.frame.point(surface_point(mid, angle));
  hull.count = Hull::kRow * rows_;
  // Four at a time, which the compiler makes one vector. The last column repeats the first.
  using Four = std::array<float, 4>;
  Four sines, cosines, squares{};
  for (int i = 0; i < 4; ++i) {
    sines[i] = static_cast<float>(columns[i % 3].sin);
    cosines[i] = static_cast<float>(columns[i % 3].cos);
  }
  for (int end = 0; end < 2; ++end) {
    const Transform& frame = (end == 0 ? span.first : span.last).frame;
    const auto fill = [&](Hull::Values& values, double Vec3::*part) {
      Four out;
      for (int i = 0; i < 4; ++i)
        out[i] =
            sines[i] * static_cast<float>(frame.x.*part) + cosines[i] * static_cast<float>(frame.y.*part);
      for (int row = 0; row < 3; ++row) {
        const auto base = static_cast<float>(frame.origin.*part - hull.centre.*part + z[row] * frame.z.*part);
        for (int i = 0; i < 4; ++i)
          values[Hull::kRow * row + 4 * end + i] = base + static_cast<float>(r[row]) * out[i];
      }
    };
    fill(hull.x, &Vec3::x);
    fill(hull.y, &Vec3::y);
    fill(hull.z, &Vec3::z);
  }
  for (int first = 0; first < Hull::kMostPoints; first += 4) {
    for (int i = 0; i < 4; ++i) {
      const float x = hull.x[first + i], y = hull.y[first + i], up = hull.z[first + i];
      squares[i] = std::max(squares[i], x * x + y * y + up * up);
    }
  }
  straying = span.straying(std::max(low.r, high.r), std::max(low.z, high.z));
  radius = std::sqrt(std::max({squares[0], squares[1], squares[2]})) + straying;
}

/// The way in which halving brings the worst point furthest back. Sizes below `least` are not halved.
Net::Way Net::best_cut(const Excess& excess, double least) const {
  const int row = excess.point / Hull::kRow, column = excess.point % 4 % 3, end = excess.point / 4 % 2;
  const Vec3 worst = at(row, column, end);
  const auto gain = [&](const Vec3& first, const Vec3& last, const Vec3& middle, bool at_middle,
                        double more) {
    const double size = distance(first, last) + 2 * more;
    const Vec3 back = at_middle ? worst - (first + last) / 2 : worst - middle;
    return size < least ? size - least
                        : std::max(0.0, dot(excess.gradient, back)) + more + kSizeWeight * size;
  };
  const Vec3 bottom = at(0, column, end), top = at(1, column, end);
  const Vec3 start = at(row, column, 0), finish = at(row, column, 1);
  const int outer = profile[1].r > profile[0].r ? 1 : 0;
  const double up = gain(bottom, top, rows_ == 3 ? at(2, column, end) : (bottom + top) / 2, row == 2, 0),
               round = std::max(gain(at(row, 0, end), at(row, 1, end), at(row, 2, end), column == 2, 0),
                                kSizeWeight * (distance(at(outer, 0, end), at(outer, 1, end)) - least)),
               along = gain(start, finish, (start + finish) / 2, false, straying);
  return along >= std::max(up, round) ? kAlong : round >= up ? kRound : kUp;
}

}  // namespace fw::search
