// The finished surface: each point of the cut stock with the error of the move that made it.
#pragma once

#include "physics/path/finished_stock.hpp"
#include "physics/path/station_loads.hpp"

namespace fw {

class Finish {
 public:
  explicit Finish(const LoadScene& scene) : scene_(scene), track_(scene.record.track()) {}

  /// Keeps the walls that a stretch made. Stretches must come in order.
  void add(const StretchLoads& loads);

  /// These two need every stretch added.
  FinalSurface surface(const StockSurface& meshed) const;
  std::vector<FaceResult> faces(const SampledFaces& sampled, double tolerance) const;

  struct Made {
    double error = kNone;  ///< NaN where no tool made the point.
    std::uint32_t move = Finding::kNoMove;
    double compliance = 0;
  };
  /// What made each of these points of the cut stock. It too needs every stretch added.
  std::vector<Made> errors(const std::vector<SurfacePoint>& points) const;

 private:
  struct Walls {
    double along = 0;
    std::array<WallStrip, 2> strips;
    float floor_error = 0;
    const WorkCompliance* work = nullptr;
  };
  const Walls* yielding_near(const Touch& touch) const;
  /// The stations on either side of a touch that made a wall on its side, or the same one twice. Both are
  /// null for a plunge or a rapid.
  std::pair<const Walls*, const Walls*> walls_around(const Touch& touch) const;
  Touch maker_of(const SurfacePoint& point) const;
  LaterPasses::Wall wall_at(const Touch& touch, const Vec3& point) const;
  Made made_by(const SurfacePoint& point) const;

  const LoadScene& scene_;
  const Track& track_;
  std::vector<Walls> walls_;
  double largest_error_ = 0;
  bool yields_ = false;
};

}  // namespace fw
