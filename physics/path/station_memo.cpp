#include "physics/path/station_memo.hpp"

#include <algorithm>

namespace fw {
namespace {

/// An answer takes about 500 bytes, so the memo stays near 200 MB. Later stations are worked out each time.
constexpr std::size_t kMostStations = 100'000;
/// A station's programmed and scheduled feed, in this run and the last.
constexpr std::size_t kMostAnswers = 4;
/// A search takes one to three trials as a rule.
constexpr std::size_t kMostTrials = 4;

constexpr int kForgotten = -1;

}  // namespace

const StationMemo::Trial* StationMemo::Answer::find(double scale, std::uint32_t remover) const {
  const auto found = std::ranges::find_if(
      trials, [&](const Trial& trial) { return trial.scale == scale && trial.remover == remover; });
  return found != trials.end() ? &*found : nullptr;
}

void StationMemo::Answer::keep(const Trial& trial) {
  if (trials.size() == kMostTrials) trials.erase(trials.begin());
  trials.push_back(trial);
}

StationMemo::StationMemo(std::size_t stations) : answers_(std::min(stations, kMostStations)) {}

StationMemo::Answer* StationMemo::find(std::size_t station, const Question& question) {
  if (station >= answers_.size()) return nullptr;
  const auto found = std::ranges::find(answers_[station], question, &Answer::question);
  return found != answers_[station].end() ? &*found : nullptr;
}

/// It takes over an old answer's memory where it can, which spares thousands of allocations in each run.
StationMemo::Answer* StationMemo::add(std::size_t station, const Question& question) {
  if (station >= answers_.size()) return nullptr;
  std::vector<Answer>& answers = answers_[station];
  if (answers.size() == kMostAnswers || (!answers.empty() && answers.front().question.tool == kForgotten)) {
    std::rotate(answers.begin(), answers.begin() + 1, answers.end());
  } else {
    answers.emplace_back();
  }
  answers.back().question = question;
  answers.back().trials.clear();
  return &answers.back();
}

void StationMemo::forget(int tool) {
  for (std::vector<Answer>& answers : answers_) {
    for (Answer& answer : answers) {
      if (answer.question.tool == tool) answer.question.tool = kForgotten;
    }
  }
}

}  // namespace fw
