#include "plugin/pipeline/earlier.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "adapters/text/strings.hpp"

namespace fw {
namespace {

namespace fs = std::filesystem;

/// A longer file is a program, and no job.
constexpr std::uintmax_t kLongestJob = 100'000;

bool has_results(const std::string& folder) {
  std::error_code ignored;
  return fs::is_regular_file(fs::path(folder) / "summary.json", ignored);
}

/// The job may be the very thing that could not be read, so its text is only searched for the program's name.
std::vector<std::string> possible_programs(const JobRequest& job) {
  for (const Setting& setting : job.settings) {
    if (setting.key == "program") return {setting.value};
  }
  std::string text = job.yaml;
  if (std::error_code error;
      fs::is_regular_file(job.path, error) && fs::file_size(job.path, error) <= kLongestJob) {
    try {
      text = read_bytes(job.path);
    } catch (const InputError&) {
      return {job.path};
    }
  }
  const std::size_t key = text.starts_with("program:") ? 0 : text.find("\nprogram:");
  if (key == std::string::npos) return {job.path};
  std::ranges::replace_if(
      text, [](char c) { return std::string_view("\r\n{}[],:#\"'").find(c) != std::string_view::npos; },
      '\n');
  std::vector<std::string> names;
  for (std::string_view word : split(std::string_view(text).substr(key), '\n')) {
    if (word.starts_with("- ")) word.remove_prefix(2);
    if (word.find('.') != std::string_view::npos) return {std::string(word)};
    if (!word.empty() && word != "program" && names.size() < 2) names.emplace_back(word);  // Such as O1000.
  }
  return names;
}

std::string stale_folder(const RunRequest& request) {
  const std::optional<std::string>& folder = request.destination.folder;
  if (!folder) return "";
  if (!folder->empty()) return has_results(*folder) ? *folder : "";
  for (const std::string& program : possible_programs(request.job)) {
    if (std::string usual = usual_folder(fs::path(program).stem().string()); has_results(usual)) return usual;
  }
  return "";
}

}  // namespace

/// A program without an extension, such as O1000, already has the name that its folder would get.
std::string usual_folder(const std::string& name) {
  std::error_code ignored;
  return name.empty() || (fs::exists(name, ignored) && !fs::is_directory(name, ignored)) ? name + "-out"
                                                                                         : name;
}

void throw_if_stale(const InputError& error, const RunRequest& request) {
  std::vector<std::string> places;
  if (const std::string folder = stale_folder(request); !folder.empty())
    places.push_back((fs::path(folder) / "").string());
  const std::string& file = request.destination.file;
  if (std::error_code ignored; file != error.where().file && fs::is_regular_file(file, ignored))
    places.push_back(file);
  if (places.empty()) return;
  std::string_view message = error.what();
  if (!error.where().file.empty()) message.remove_prefix(error.where().text().size() + 2);
  throw InputError(error.where(), fmt::format("{}\nNothing was written. The earlier results in {} are stale.",
                                              message, join(places, " and ")));
}

std::vector<std::string> earlier_programs(const std::string& folder,
                                          const std::vector<std::string>& current) {
  std::vector<std::string> found;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const fs::path& path = entry->path();
    const auto is = [&](const char* kind) {
      return path.extension() == kind || path.stem().extension() == kind;
    };
    const auto same = [&](const std::string& other) {
      std::error_code missing;
      return fs::equivalent(path, other, missing);
    };
    if ((is(".optimized") || is(".annotated") || is(".corrected")) && std::ranges::none_of(current, same))
      found.push_back(path.string());
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace fw
