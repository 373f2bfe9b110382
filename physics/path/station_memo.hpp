// What has been found at the stations of one record, for a host that runs a job again and again with small
// changes. Most stations are then asked what they were asked before: those of the other tools when one tool
// changes, all of them when a limit does, and in the proof of a schedule those whose feed has stayed.
//
// It holds only what follows from the record, the station's own tool and material, and the tools' oversizes.
// So it has no station whose work yields, whose tool has modes, or whose wall a spring pass skims.
#pragma once

#include <array>
#include <vector>

#include "physics/path/feed_response.hpp"
#include "physics/path/wall_strip.hpp"

namespace fw {

/// Several threads may use it, each at its own stations.
class StationMemo {
 public:
  /// The search for a wall's surviving points starts from the sweep that took the last point away, and hands
  /// its own last on. That is asked and answered too, so that the next station goes as it would have.
  struct Question {
    int tool = 0;
    double speed = 0, spindle = 0;
    bool error_counts = false, keeps_walls = false;
    std::uint32_t remover = 0;

    bool operator==(const Question&) const = default;
  };

  /// At a multiple of the speed that the search for the allowed feed has tried.
  struct Trial {
    double scale = 0;
    std::uint32_t remover = 0, next_remover = 0;
    Peaks peaks;
  };

  struct Answer {
    Question question;
    SpeedLoads loads;
    std::array<WallStrip, 2> walls;
    float floor_error = 0;
    StressProfile stress;
    std::uint32_t next_remover = 0;
    std::vector<Trial> trials;

    /// Null where it has not been tried.
    const Trial* find(double scale, std::uint32_t remover) const;
    void keep(const Trial& trial);
  };

  explicit StationMemo(std::size_t stations);

  /// Null where it is not known. An answer lasts until the next is added for its station.
  Answer* find(std::size_t station, const Question& question);
  /// For the caller to fill in all but the question and the trials. Null where there is no room.
  Answer* add(std::size_t station, const Question& question);

  /// For when a tool or its material has changed.
  void forget(int tool);

 private:
  std::vector<std::vector<Answer>> answers_;  ///< By station, the oldest first.
};

}  // namespace fw
