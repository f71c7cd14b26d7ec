#include "bindings/instance.hpp"

#include <pybind11/stl.h>

#include <algorithm>

#include "app/study/new_dcs.hpp"
#include "bindings/interruptible.hpp"
#include "echelon/error.hpp"
#include "files/io/network_reader.hpp"
#include "files/io/network_schema.hpp"
#include "files/io/option_words.hpp"
#include "files/io/plan_files.hpp"
#include "files/table/text.hpp"
#include "model/limits.hpp"
#include "model/today.hpp"

namespace echelon::python {
namespace {

ReadOptions read_options(const py::dict& reading) {
  ReadOptions options{.format = format_named("format", reading["format"].cast<std::string>()),
                      .encoding = reading["encoding"].cast<std::optional<std::string>>().value_or(""),
                      .capacity = checked_capacity("capacity", reading["capacity"].cast<std::optional<double>>()),
                      .mapping = reading["mapping"].cast<std::optional<std::string>>().value_or(""),
                      .sum_demand = reading["sum_demand"].cast<bool>(),
                      .settings = reading["settings"].cast<std::vector<std::pair<std::string, std::string>>>()};
  for (const std::string& file : reading["places"].cast<std::vector<std::string>>()) options.places.emplace_back(file);
  if (const auto word = reading["decimal"].cast<std::optional<std::string>>())
    options.decimal = decimal_mark_named("decimal", *word);
  return options;
}

}  // namespace

py::str readable_text(const std::string& text) { return py::bytes(text).attr("decode")("utf-8", "replace"); }

Source::Source(const py::object& given, std::string name, const std::shared_ptr<NameKinds>& kinds)
    : place(std::move(name)) {
  if (py::isinstance<py::bytes>(given)) {
    place = given.cast<std::string>();
    return;
  }
  frames.emplace();
  for (const auto& [key, columns] : given.cast<py::dict>()) {
    const auto table = key.cast<std::string>();
    frames->push_back({.name = table, .sheet = frame_sheet(table, columns.cast<py::list>(), kinds)});
  }
}

Instance::Instance(const py::object& source, const py::dict& reading,
                   const std::optional<std::pair<bool, std::string>>& greenfield, py::object warn)
    : options_(read_options(reading)), warn_(std::move(warn)) {
  Source given(source, "network", kinds);
  if (given.frames && options_.format != Format::kTables) throw InputError("format is for files, not for DataFrames");
  place = given.place;
  sources.add_path(options_.mapping);
  for (const std::filesystem::path& file : options_.places) sources.add_path(file);
  read(given, [&](const ReadOptions& options) {
    network = given.frames
                  ? read_tables(place, std::move(*given.frames), options, {.dcs_optional = greenfield.has_value()})
                  : read_network_part(place, options, {.dcs_optional = greenfield.has_value()});
    if (!greenfield) return;
    if (network.dcs.empty()) (*kinds)["dc"] = (*kinds)["customer"];
    add_candidates(network, {.anywhere = greenfield->first, .like = greenfield->second}, options.on_warning);
  });
}

void Instance::read(const Source& source, const std::function<void(const ReadOptions&)>& job) {
  if (!source.frames) sources.add_path(source.place);
  std::vector<std::string> warnings;
  std::exception_ptr failure;
  try {
    run_interruptibly(OnCtrlC::kRaise, [&](const std::atomic<bool>& cancel) {
      ReadOptions options = options_;
      options.on_warning = [&](const std::string& text) {
        if (sources.assume(text)) warnings.push_back(text);
      };
      options.on_progress = [&] { Deadline(start, kInfinity, &cancel).throw_if_passed(); };
      job(options);
    });
  } catch (const InputError&) {
    failure = std::current_exception();
  }
  for (const std::string& text : warnings) warn_(readable_text(text));
  if (failure) std::rethrow_exception(failure);
}

Plan Instance::read_plan(const Source& source, bool outdated) {
  if (!source.frames) sources.add_plan(source.place);
  Plan plan;
  read(source, [&](const ReadOptions& options) {
    plan = read_plan_tables(network, source.place, source.frames ? *source.frames : plan_sheets(source.place, options),
                            options, outdated);
  });
  return plan;
}

std::optional<Plan> Instance::read_baseline(const py::object& given) {
  const bool is_given = !given.is_none();
  const Source source(is_given ? given : py::dict(), "baseline", nullptr);
  if (!source.frames) sources.add_plan(source.place);
  std::optional<Plan> plan;
  read(source, [&](const ReadOptions& options) {
    if (is_given)
      plan = read_baseline_tables(network, source.place,
                                  source.frames ? *source.frames : plan_sheets(source.place, options), options);
    if (!plan) std::ranges::for_each(assumptions_on_today(network), options.on_warning);
  });
  return plan;
}

}  // namespace echelon::python
