#include <fmt/core.h>

#include "adapters/modes/measured_modes.hpp"
#include "adapters/text/units.hpp"
#include "physics/dynamics/oscillator.hpp"
#include "plugin/pipeline/cut_study.hpp"
#include "plugin/pipeline/study_tables.hpp"

namespace fw {
namespace {

void check(const ModesRequest& request) {
  if (request.x.empty())
    throw InputError({}, "no measurement is given", "name an FRF file or a hammer record");
  if (request.count < 0 || request.count > kMostFittedModes) {
    throw InputError({"--count"}, fmt::format("{} modes cannot be fitted", request.count),
                     fmt::format("ask for 1 to {}", kMostFittedModes));
  }
  if (!(request.from >= 0 && request.to >= 0) || (request.to > 0 && request.to <= request.from)) {
    throw InputError({"--from"}, "the band of frequencies is empty", "give --from below --to, both in Hz");
  }
}

std::string yaml_of(const char* axis, const std::vector<Mode>& modes) {
  std::string yaml = fmt::format("  {}:\n", axis);
  for (const Mode& mode : modes) {
    yaml += fmt::format(
        "    - {{frequency: {:.2f}, damping: {:.5f}, residue: [{:.5e}, {:.5e}]}}  # {:.0f} N/mm\n",
        mode.frequency / unit::kHertz, mode.damping, mode.residue.real() / 1000, mode.residue.imag() / 1000,
        modal_stiffness(mode));
  }
  return yaml;
}

/// One line of the verdict.
std::string in_words(const ModeFit& fit, std::string_view along) {
  if (fit.modes.empty()) return "";
  const Mode softest =
      std::ranges::min(fit.modes, {}, [](const Mode& mode) { return modal_stiffness(mode) * mode.damping; });
  const std::string which = fit.modes.size() == 1
                                ? fmt::format("The one mode{}", along)
                                : fmt::format("Of {} modes{}, the most flexible", fit.modes.size(), along);
  return fmt::format("{} is at {:.0f} Hz, with {:.1f}% damping.\n", which, softest.frequency / unit::kHertz,
                     100 * softest.damping);
}

void add_figures(const std::string& axis, const std::string& label, const ModeFit& fit, Study& study) {
  std::vector<double> frequencies, dampings, stiffnesses;
  for (const Mode& mode : fit.modes) {
    frequencies.push_back(mode.frequency / unit::kHertz);
    dampings.push_back(mode.damping);
    stiffnesses.push_back(modal_stiffness(mode));
  }
  // The YAML shows people the modes.
  study.figures.push_back({axis + "_frequency_hz", frequencies});
  study.figures.push_back({axis + "_damping", dampings});
  study.figures.push_back({axis + "_stiffness_n_mm", stiffnesses});
  study.figures.push_back({axis + "_static_stiffness_n_mm", 1 / receptance(fit.modes, 0).real(),
                           "Static stiffness along " + label});
  study.figures.push_back({axis + "_fit_error_percent", 100 * fit.error, "Error of the fit along " + label});
}

void add_curves(const std::string& axis, const std::string& label, const MeasuredModes& measured,
                Study& study) {
  Table table = empty_table("frf_" + axis, {{"frequency_hz", "Frequency"},
                                            {"real_um_n", "Real, measured"},
                                            {"imaginary_um_n", "Imaginary, measured"},
                                            {"fit_real_um_n", "Real, fitted"},
                                            {"fit_imaginary_um_n", "Imaginary, fitted"},
                                            {"coherence", "Coherence"}});
  for (const FrfPoint& point : measured.receptance) {
    const Complex value = point.value / unit::kMicrometre,
                  fit = receptance(measured.fit.modes, point.frequency) / unit::kMicrometre;
    add_row(table, {point.frequency / unit::kHertz, value.real(), value.imag(), fit.real(), fit.imag(),
                    measured.has_coherence ? point.coherence : kNone});
  }
  study.charts.push_back({"Receptance along " + label,
                          table.name,
                          "frequency_hz",
                          {"real_um_n", "imaginary_um_n", "fit_real_um_n", "fit_imaginary_um_n"}});
  if (measured.has_coherence)
    study.charts.push_back({"Coherence along " + label, table.name, "frequency_hz", {"coherence"}});
  study.tables.push_back(std::move(table));
}

}  // namespace

Study calibrate_modes(const ModesRequest& request) {
  check(request);
  Study study{"Modes from " + request.x.front()};
  FitOptions options{
      {request.unit, 0}, request.count, request.from * unit::kHertz, request.to * unit::kHertz};
  const MeasuredModes x = measure_modes(request.x, options, study.notes);
  options.frf.axis = 1;
  Notes of_y;
  // A UFF file may hold both.
  const MeasuredModes y = measure_modes(request.y.empty() ? request.x : request.y, options, of_y);
  const bool shared = request.y.empty() && x.fit.error == y.fit.error;
  if (shared)
    of_y = {{Note::Kind::kAssumption,
             {request.x.front()},
             "there is no measurement along Y, so that along X stands for both; give one with --y"}};
  study.notes.insert(study.notes.end(), of_y.begin(), of_y.end());

  add_figures("x", "X", x.fit, study);
  add_figures("y", "Y", y.fit, study);
  add_curves("x", "X", x, study);
  if (!shared) add_curves("y", "Y", y, study);
  study.yaml = "modes:\n" + yaml_of("x", x.fit.modes) + yaml_of("y", y.fit.modes);
  study.yaml_name = "modes.yaml";
  study.verdict = (shared ? in_words(x.fit, "") : in_words(x.fit, " along X") + in_words(y.fit, " along Y")) +
                  "Paste the modes under the tool or the workpiece, or name their file as its `modes`.";
  study.inputs = request.x;
  study.inputs.insert(study.inputs.end(), request.y.begin(), request.y.end());
  return study;
}

}  // namespace fw
