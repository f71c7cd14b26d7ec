#include "files/table/lines.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <unordered_map>
#include <vector>

namespace echelon {
namespace {

/// For each row, a number for its names in the schema's other columns.
std::vector<int> facets_beside(const Survey& survey, int labels) {
  std::vector<int> facets;
  for (int other = 0; other < count(survey.labels); ++other) {
    if (other == labels || survey.labels[other].column == kNone) continue;
    const std::vector<int>& names = survey.labels[other].of_row;
    if (facets.empty()) {
      facets = names;
      continue;
    }
    std::unordered_map<std::int64_t, int> pairs;
    for (int row = 0; row < count(facets); ++row)
      facets[row] = pairs.try_emplace((std::int64_t{facets[row]} << 32) + names[row], count(pairs)).first->second;
  }
  facets.resize(survey.rows.size());
  return facets;
}

}  // namespace

Lines Lines::of_rows(const Survey& survey, const std::vector<bool>& is_gone) {
  Lines lines;
  lines.facets_ = count(survey.numeric_columns);
  for (int row = 0; row < count(survey.rows); ++row) {
    if (is_gone[row]) continue;
    for (int at = 0; at < lines.facets_; ++at) {
      if (!std::isnan(survey.value(row, at))) lines.figures_.push_back({at, survey.value(row, at)});
    }
    lines.starts_.push_back(lines.figures_.size());
    lines.first_rows_.push_back(row);
  }
  return lines;
}

Lines Lines::of_labels(const Survey& survey, int labels, const std::vector<bool>& is_gone) {
  const Survey::Labels& own = survey.labels[labels];
  const std::vector<int> facets = facets_beside(survey, labels);
  std::vector<int> ends(own.uses.size());
  std::exclusive_scan(own.uses.begin(), own.uses.end(), ends.begin(), 0);
  std::vector<int> rows_by_label(survey.rows.size());
  for (int row = 0; row < count(survey.rows); ++row) rows_by_label[ends[own.of_row[row]]++] = row;

  // A gap in a matrix's first row must not move its column to the end.
  std::vector<int> order = indices(count(ends));
  const auto first_row = [&](int label) { return rows_by_label[ends[label] - own.uses[label]]; };
  if (own.position > 0)
    std::ranges::stable_sort(order, {}, [&](int label) { return survey.rows[first_row(label)].matrix_column; });

  Lines lines;
  lines.facets_ = facets.empty() ? 0 : std::ranges::max(facets) + 1;
  std::vector<std::size_t> figure_of_facet(lines.facets_);  // From 1, and stale if before the line's start.
  for (const int label : order) {
    int first = kNone;
    for (const int row : std::span(rows_by_label).subspan(ends[label] - own.uses[label], own.uses[label])) {
      if (is_gone[row]) continue;
      if (first == kNone) first = row;
      if (std::isnan(survey.value(row, 0))) continue;
      std::size_t& figure = figure_of_facet[facets[row]];
      if (figure <= lines.starts_.back()) {
        lines.figures_.push_back({facets[row], 0});
        figure = lines.figures_.size();
      }
      lines.figures_[figure - 1].value += survey.value(row, 0);
    }
    if (first == kNone) continue;
    lines.starts_.push_back(lines.figures_.size());
    lines.first_rows_.push_back(first);
  }
  return lines;
}

}  // namespace echelon
