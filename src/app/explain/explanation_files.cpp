#include "app/explain/explanation_files.hpp"

#include <string>

#include "app/report/json_table.hpp"
#include "app/report/page.hpp"
#include "files/table/workbook_writer.hpp"

namespace echelon {

std::vector<OutputTable> explanation_tables(const Json& explanation) {
  const auto table = [&](const char* name, std::vector<std::string> columns, bool is_by_period) {
    if (is_by_period && explanation.at("has_periods").get<bool>()) columns.emplace_back("period");
    return table_of_rows(name, columns, explanation.at(name));
  };
  return {table("site_values",
                {"kind", "site", "open", "extra_cost", "lower_bound", "status", "forced", "load_goes_to",
                 "load_comes_from", "opens", "closes", "resizes", "opens_plants", "closes_plants", "explanation"},
                false),
          table("outages",
                {"kind", "site", "extra_cost", "unserved_load", "lower_bound", "status", "load", "load_goes_to"}, true),
          table("limit_values", {"limit", "site", "item", "at", "unit", "value", "upper_bound"}, true)};
}

void write_explanation(const Json& explanation, bool workbook, OutputFolder& out) {
  const std::vector<OutputTable> tables = explanation_tables(explanation);
  StagedFiles files;
  for (const OutputTable& table : tables) stage_csv(table, out.path(), files);
  files.add(out.path() / "explanation.html", make_explanation_page(explanation));
  out.replace(files);
  if (!workbook) return;
  StagedFiles extra;
  stage_workbook(tables, out.path() / "explanation.xlsx", extra);
  out.add(extra);
}

OutputFolder explanation_folder(const std::filesystem::path& path, bool workbook, const Sources& sources) {
  std::vector<std::string> names{"site_values.csv", "outages.csv", "limit_values.csv", "explanation.html"};
  if (workbook) names.emplace_back("explanation.xlsx");
  return {path, names, sources, OutputFolder::IfInput::kKeep};
}

void add_origin(const std::string& instance, const Sources& sources, Json& explanation) {
  explanation["instance"] = shown_path(instance);
  explanation["assumptions"] = sources.assumptions;
}

}  // namespace echelon
