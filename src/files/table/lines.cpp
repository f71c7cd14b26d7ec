#include "files/table/lines.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "model/row_groups.hpp"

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
  lines.figures_.reserve(survey.values.size());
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
  const RowGroups groups(own.of_row, own.texts.size());
  // A gap in a matrix's first row must not move its column to the end.
  std::vector<int> order = indices(own.texts.size());
  if (own.position > 0)
    std::ranges::stable_sort(order, {},
                             [&](int label) { return survey.rows[groups.rows(label)[0]].spot.matrix_column; });

  Lines lines;
  lines.facets_ = facets.empty() ? 0 : std::ranges::max(facets) + 1;
  std::vector<std::size_t> figure_of_facet(lines.facets_);  // From 1, and stale if before the line's start.
  for (const int label : order) {
    int first = kNone;
    std::vector<Figure> terms;  // A loop that only fetches them waits for several at once.
    for (const int row : groups.rows(label)) {
      if (is_gone[row]) continue;
      if (first == kNone) first = row;
      terms.push_back({facets[row], survey.value(row, 0)});
    }
    if (first == kNone) continue;
    for (const Figure& term : terms) {
      if (std::isnan(term.value)) continue;
      std::size_t& figure = figure_of_facet[term.facet];
      if (figure <= lines.starts_.back()) {
        lines.figures_.push_back({term.facet, 0});
        figure = lines.figures_.size();
      }
      lines.figures_[figure - 1].value += term.value;
    }
    lines.starts_.push_back(lines.figures_.size());
    lines.first_rows_.push_back(first);
  }
  return lines;
}

}  // namespace echelon
