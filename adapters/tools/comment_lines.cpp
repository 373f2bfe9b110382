#include "adapters/tools/comment_lines.hpp"

#include <algorithm>
#include <cmath>

#include "adapters/text/source.hpp"
#include "adapters/text/strings.hpp"
#include "adapters/text/units.hpp"

namespace fw::tools {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

bool is_letter(char c) { return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z'); }

/// A whole line may also be a comment by a square bracket (WinCNC, Denford) or a star (Heidenhain).
std::size_t comment_opening(std::string_view line) {
  // Every line of a program comes here, and the library's search for one of several letters is slow.
  const auto first =
      std::ranges::find_if_not(line, [](char c) { return (c >= '0' && c <= '9') || c == ' ' || c == '\t'; });
  if (first != line.end() && (*first == '[' || *first == '*')) return first - line.begin();
  const auto mark = std::find_if(first, line.end(), [](char c) { return c == '(' || c == ';' || c == '/'; });
  if (mark == line.end()) return kNowhere;
  const std::size_t open = mark - line.begin();
  if (*mark != '/') return open;
  return line.substr(open, 2) == "//" ? open + 1 : line.find_first_of("(;", open);
}

}  // namespace

std::optional<double> take_number(std::string_view& text, std::string_view skip) {
  const std::size_t start = std::min(text.find_first_not_of(skip), text.size());
  const std::size_t end = std::min(text.find_first_not_of("0123456789.", start), text.size());
  const std::optional<double> value = parse_number(text.substr(start, end - start));
  if (value) text.remove_prefix(end);
  return value;
}

std::optional<double> labelled(std::string_view upper, std::string_view label) {
  std::optional<double> result;
  for (std::size_t at = 0; (at = upper.find(label, at)) != kNowhere; ++at) {
    std::string_view rest = upper.substr(at + label.size());
    if (at > 0 && is_letter(upper[at - 1])) continue;
    if (const std::optional<double> value = take_number(rest, " ")) result = value;
  }
  return result;
}

std::optional<int> whole(const std::optional<double>& value) {
  return value && *value < 1e8 && *value == std::floor(*value) ? std::optional(static_cast<int>(*value))
                                                               : std::nullopt;
}

std::string with_plain_spaces(std::string_view text) {
  constexpr std::string_view kNoBreak = "\u00a0";
  std::string plain;
  for (std::size_t at = 0; (at = text.find(kNoBreak)) != kNowhere; text.remove_prefix(at + kNoBreak.size()))
    plain.append(text.substr(0, at)).push_back(' ');
  return plain.append(text);
}

ScannedLine scan_line(std::string_view line) {
  ScannedLine words;
  const std::size_t open = comment_opening(line);
  if (open != kNowhere) {
    const std::size_t close = line[open] == '('   ? line.rfind(')')
                              : line[open] == '[' ? line.rfind(']')
                                                  : kNowhere;
    words.comment =
        trim(line.substr(open + 1, close == kNowhere || close < open ? kNowhere : close - open - 1));
  }
  if (const std::size_t call = line.substr(0, open).find("TOOL CALL"); call != kNowhere) {  // Heidenhain.
    std::string_view rest = line.substr(call + std::string_view("TOOL CALL").size());
    words.tool = whole(take_number(rest));
    words.changes_tool = words.tool.has_value();
    return words;
  }
  bool homes = false;
  for (std::string_view code = line.substr(0, open); !code.empty();) {
    const char letter = static_cast<char>(code[0] & ~0x20);
    const bool starts_word = is_letter(code[0]);
    code.remove_prefix(1);
    words.moves = words.moves || (starts_word && (letter == 'X' || letter == 'Y'));
    if (!starts_word || (letter != 'G' && letter != 'M' && letter != 'T')) continue;
    const int number = whole(take_number(code)).value_or(-1);
    if (letter == 'T' && number >= 0) words.tool = number;
    words.changes_tool = words.changes_tool || (letter == 'M' && number == 6);
    if (letter != 'G') continue;
    if (number == 20 || number == 70 || number == 700) words.unit = unit::kInch;
    if (number == 21 || number == 71 || number == 710) words.unit = 1;
    homes = homes || number == 28 || number == 30 || number == 53 || number == 10;
  }
  words.moves = words.moves && !homes;
  return words;
}

std::optional<int> change_by_hand(std::string_view comment) {
  for (const std::string_view start : {"MANUAL TOOL CHANGE TO T", "M6 T"}) {
    if (comment.starts_with(start)) return whole(parse_number(comment.substr(start.size())));
  }
  return std::nullopt;
}

double declared_unit(std::string_view text, double fallback) {
  for (Lines lines(text); lines.next() && lines.number() < 2000;) {
    const std::string upper = to_upper(trim(lines.line()));
    if (contains(upper, "BEGIN PGM"))
      return upper.ends_with(" INCH") || upper.ends_with(" IN") ? unit::kInch : 1;
    if (upper.starts_with("UNITS")) return contains(upper, "INCH") ? unit::kInch : 1;
    if (const std::optional<double> unit = scan_line(upper).unit) return *unit;
  }
  return fallback;
}

}  // namespace fw::tools
