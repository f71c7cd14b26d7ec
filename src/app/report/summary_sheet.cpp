#include "app/report/summary_sheet.hpp"

#include <fmt/format.h>

#include <string>
#include <vector>

#include "model/basics.hpp"
#include "model/cost_parts.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

class SummaryLines {
 public:
  SummaryLines(const Json& summary, const RowSink& sink)
      : summary_(summary), today_(summary.value("baseline", Json::object())), sink_(sink) {}

  void write() const {
    write_costs();
    sink_({""});
    write_service();
    sink_({""});
    write_sites();
    list("Assumed", summary_, "assumptions");
    list("Not in this workbook", summary_, "not_in_workbook");
  }

 private:
  /// An empty cell, unless it is a number.
  static double figure(const Json& whole, const std::string& pointer) {
    const Json value = whole.value(Json::json_pointer(pointer), Json());
    return value.is_number() ? value.get<double>() : kInfinity;
  }

  [[nodiscard]] std::string with_unit(const std::string& label, const char* key) const {
    const std::string unit = summary_["instance"][key];
    return unit.empty() ? label : fmt::format("{} ({})", label, unit);
  }

  void compare(const std::string& label, double planned, double today) const {
    sink_({label, planned, today, planned - today});
  }

  void compare(const std::string& label, const std::string& pointer, double scale = 1) const {
    const double planned = scale * figure(summary_, pointer);
    const double today = scale * figure(today_, pointer);
    const auto tells = [](double value) { return value != 0 && value < kInfinity; };
    if (tells(planned) || tells(today)) compare(label, planned, today);
  }

  void tell(const std::string& label, double value) const {
    if (value < kInfinity) sink_({label, value});
  }

  void list(const std::string& label, const Json& whole, const char* key) const {
    for (const Json& name : whole.value(key, Json::array())) sink_({label, name.get_ref<const std::string&>()});
  }

  void write_costs() const {
    compare(with_unit("Total cost", "currency"), figure(summary_, "/cost"), figure(today_, "/cost"));
    for (const CostPart& part : kCostParts)
      compare(fmt::format("   {}", part.label), fmt::format("/cost_breakdown/{}", part.name));
    tell("Saving", figure(today_, "/saving"));
    tell("   by reassigning customers", figure(today_, "/saving_by_reassigning"));
    tell("   by other sites", figure(today_, "/saving_by_other_sites"));
    if (today_.value("business_case", Json()).is_object()) {
      tell("One-off cost", figure(today_, "/business_case/one_off_cost"));
      tell("Yearly saving", figure(today_, "/business_case/yearly_saving"));
      tell("Years to pay back", figure(today_, "/business_case/payback_years"));
    }
    tell("No plan costs less than", figure(summary_, "/lower_bound"));
    sink_({"Status", summary_["status"].get_ref<const std::string&>()});
    list("The plan breaks a limit", summary_, "violations");
    list("Today breaks a limit", today_, "violations");
  }

  [[nodiscard]] std::string level_label(const Json& level) const {
    std::vector<std::string> limits;
    if (const double distance = figure(level, "/distance"); distance < kInfinity)
      limits.push_back(readable(distance) + " " + summary_["instance"]["distance_unit"].get<std::string>());
    if (const double days = figure(level, "/lead_time"); days < kInfinity) limits.push_back(counted(days, "day"));
    std::string label = "Load within " + listed(limits);
    for (const char* key : {"area", "period"}) {
      if (level.value(key, Json()).is_string()) label += " in " + level[key].get<std::string>();
    }
    return label + " (%)";
  }

  void write_service() const {
    compare(with_unit("Mean distance", "distance_unit"), "/mean_distance");
    for (int at = 0; at < count(summary_["service_levels"]); ++at)
      compare(level_label(summary_["service_levels"][at]), fmt::format("/service_levels/{}/reached", at), 100);
    compare(with_unit("Unserved load", "load_unit"), "/unmet_load");
    compare("CO₂", "/co2");
    tell("Customers moved", figure(today_, "/customers_moved"));
  }

  void write_sites() const {
    compare("Open DCs", count(summary_["open_dcs"]), today_.empty() ? kInfinity : count(today_["open_dcs"]));
    list("Opens", today_, "opens");
    list("Closes", today_, "closes");
    list("Resizes", today_, "resizes");
    list("Opens the plant", today_, "opens_plants");
    list("Closes the plant", today_, "closes_plants");
    list("Open in the plan", summary_, "open_dcs");
  }

  const Json& summary_;
  Json today_;
  const RowSink& sink_;
};

}  // namespace

OutputTable summary_sheet(const Json& summary) {
  const std::string title = summary["instance"]["title"];
  std::vector<std::string> columns{title.empty() ? "Network plan" : title, "This plan"};
  if (summary.contains("baseline")) columns.insert(columns.end(), {"Today", "Change"});
  return {"summary", columns, [&summary](const RowSink& sink) { SummaryLines(summary, sink).write(); }, true};
}

}  // namespace echelon
