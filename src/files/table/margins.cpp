// A total is the sum of all other lines, or of those since an earlier total. That is tried for the rows of a list, and
// for each column of labels, downwards and upwards, until nothing more is found. TotalJudge weighs each match.
#include "files/table/margins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "files/table/lines.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/matrix_rows.hpp"
#include "files/table/text.hpp"
#include "files/table/total_judge.hpp"
#include "files/table/witnesses.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// Such as customer, region, country and all.
constexpr int kLevelsOfTotals = 4;

const char* doubt_words(const Suspect& line) {
  if (line.repute == Repute::kKnown) return "adds up like a total, but another table knows the name";
  if (line.is_like_mean) return "is the mean of the others, though that could be chance";
  return line.sum.is_whole() ? "adds up like a total, though that could be chance"
                             : "adds up like a total in some places, and not in others";
}

class MarginFinder {
 public:
  MarginFinder(const Binding& binding, const Survey& survey, Witnesses* witnesses)
      : binding_(binding),
        schema_(binding.schema()),
        survey_(survey),
        judge_(binding, survey, witnesses),
        has_witnesses_(witnesses != nullptr),
        is_total_(survey.rows.size()) {}

  Margins find() {
    constexpr int kMostRounds = 4;
    for (int round = 0; round < kMostRounds && (round == 0 || has_changed_); ++round) {
      has_changed_ = false;
      remarks_.clear();
      for (const int view : views()) examine(view);
    }
    Margins margins;
    if (has_witnesses_) drop_unexplained_totals(margins);
    for (const auto& [row, remark] : remarks_) {
      if (!is_total_[row]) (remark.is_doubt ? margins.doubts : margins.warnings).push_back(remark.text);
    }
    if (std::ranges::find(is_total_, true) != is_total_.end()) margins.is_total = is_total_;
    return margins;
  }

 private:
  struct Remark {
    bool is_doubt;
    std::string text;
  };

  /// Order numbers and dates do not: none of them sounds like a total, or has a large share of the whole.
  [[nodiscard]] bool may_hold_total(const Survey::Labels& labels) const {
    constexpr double kLargeShare = 0.15;
    std::vector<double> amounts(labels.texts.size());
    for (int row = 0; row < count(survey_.rows); ++row) {
      const int label = labels.of_row[row];
      if (labels.words[label] != TotalWord::kNoWord || labels.texts[label].empty()) return true;
      if (!std::isnan(survey_.value(row, 0))) amounts[label] += survey_.value(row, 0);
    }
    const double whole = sum(amounts);
    if (labels.crowd != kNone) amounts[labels.crowd] = 0;
    return std::ranges::max(amounts) >= kLargeShare * whole;
  }

  [[nodiscard]] std::vector<int> views() const {
    std::vector<int> found;
    const auto keys =
        std::ranges::count_if(survey_.labels, [](const Survey::Labels& one) { return one.column != kNone; });
    for (int at = 0; at < count(survey_.labels) && has_label_views(binding_) && !survey_.numeric_columns.empty();
         ++at) {
      const Survey::Labels& labels = survey_.labels[at];
      // A row for all periods beside rows for some is no total of them.
      const bool is_optional = labels.column != kNone && !schema_.columns[labels.column].needs_table.empty();
      if (labels.texts.size() > 1 && !is_optional && (labels.column == kNone ? may_hold_total(labels) : keys > 1))
        found.push_back(at);
    }
    if (!binding_.layout().is_matrix) found.push_back(kByRow);
    return found;
  }

  void examine(int view) {
    const auto look = [&] {
      return view == kByRow ? Lines::of_rows(survey_, is_total_) : Lines::of_labels(survey_, view, is_total_);
    };
    Lines lines = look();
    if (compare_with_all_others(view, lines)) lines = look();
    // The labels of a column that the schema lacks are in no order.
    if (view != kByRow && survey_.labels[view].column == kNone) return;
    if (sweep(view, lines, false)) lines = look();
    sweep(view, lines, true);
  }

  /// True if it found one. Those with a word come first, since two equal lines are each the other's sum.
  bool compare_with_all_others(int view, const Lines& lines) {
    RunningSum all(lines.facets());
    for (int at = 0; at < lines.size(); ++at) all.add(lines.figures(at));
    for (const bool with_word : {true, false}) {
      for (int at = 0; at < lines.size(); ++at) {
        Suspect line = judge_.face_of(view, lines.first_row(at));
        if ((line.word != TotalWord::kNoWord) != with_word) continue;
        all.remove(lines.figures(at));
        const Finding finding = judge_.judge(view, lines, at, all, false, line);
        Perhapses alone;
        alone.add(line);
        if (finding == Finding::kTotal || (finding == Finding::kPerhaps && alone.are_totals(true))) {
          drop(view, {lines.first_row(at)});
          return true;
        }
        remark(view, lines.first_row(at), line, finding);
        all.add(lines.figures(at));
      }
    }
    return false;
  }

  /// Each level holds the lines since the last total of that level or a higher one. True if it found any.
  bool sweep(int view, const Lines& lines, bool upwards) {
    std::vector<RunningSum> levels{RunningSum(lines.facets())};
    std::vector<int> totals;
    std::vector<std::pair<int, Suspect>> perhaps;
    Perhapses evidence;
    for (int step = 0; step < lines.size(); ++step) {
      const int at = upwards ? lines.size() - 1 - step : step;
      const int row = lines.first_row(at);
      Suspect line = judge_.face_of(view, row);
      Finding finding = Finding::kData;
      int level = 0;
      for (; level < count(levels); ++level) {
        finding = judge_.judge(view, lines, at, levels[level], count(levels) > 1, line);
        if (finding == Finding::kTotal || finding == Finding::kPerhaps) break;
        if (line.sum.is_whole()) remark(view, row, line, finding);
      }
      if (finding == Finding::kTotal) totals.push_back(row);
      if (finding == Finding::kPerhaps) {
        perhaps.emplace_back(row, line);
        evidence.add(line);
      }
      if (level < count(levels)) {
        if (level + 1 == count(levels) && count(levels) < kLevelsOfTotals) levels.push_back(levels.back());
        for (int lower = 0; lower <= level; ++lower) levels[lower].clear();
      } else if (line.word == TotalWord::kNoWord || judge_.strange_total_name(view, row) == kNone) {
        for (RunningSum& sum : levels) sum.add(lines.figures(at));
      }
    }
    const bool is_proven = evidence.are_totals(levels[0].is_empty() || !totals.empty());
    for (const auto& [row, line] : perhaps) {
      if (is_proven) totals.push_back(row);
      if (!is_proven && line.sum.sums > 0) remark(view, row, line, Finding::kOddData);
    }
    drop(view, totals);
    return !totals.empty();
  }

  /// A total goes stale when rows are added or left out. It could not be served or used, so no plan changes without it.
  void drop_unexplained_totals(Margins& margins) {
    const std::vector<int> views = binding_.layout().is_matrix ? std::vector{0, 1} : std::vector{kByRow};
    for (const int view : views) {
      std::vector<int> rows;
      std::set<std::string> names;
      for (int row = 0; row < count(survey_.rows); ++row) {
        const int labels = is_total_[row] ? kNone : judge_.strange_total_name(view, row);
        if (labels == kNone) continue;
        rows.push_back(row);
        if (survey_.has_figures(row) && count(names) < 3 && names.insert(survey_.label(labels, row)).second)
          margins.warnings.push_back(
              fmt::format("{}: {} is left out as a total, since no other table knows it. But it is not the sum of the "
                          "other rows, so some may be missing",
                          place(labels, row), quote(survey_.label(labels, row))));
      }
      drop(view, rows);
    }
  }

  /// `rows` are the first rows of lines.
  void drop(int view, const std::vector<int>& rows) {
    if (rows.empty()) return;
    has_changed_ = true;
    for (const int row : rows) is_total_[row] = true;
    if (view == kByRow) return;
    const Survey::Labels& labels = survey_.labels[view];
    std::vector<bool> is_dropped(labels.texts.size());
    for (const int row : rows) {
      is_dropped[labels.of_row[row]] = true;
      if (!survey_.label(view, row).empty()) judge_.note_total_label(survey_.label(view, row));
    }
    for (int row = 0; row < count(is_total_); ++row) is_total_[row] = is_total_[row] || is_dropped[labels.of_row[row]];
  }

  [[nodiscard]] std::string header_of(int labels) const {
    const Survey::Labels& own = survey_.labels[labels];
    return binding_.layout().is_matrix ? schema_.columns[own.column].name : binding_.layout().headers[own.position];
  }

  [[nodiscard]] std::string place(int labels, int row) const {
    const Spot spot = survey_.rows[row].spot;
    if (!binding_.layout().is_matrix)
      return fmt::format("{}, column {}", binding_.place(spot.row), quote(header_of(labels)));
    return survey_.labels[labels].position == MatrixRows::kTop ? binding_.header_place(spot.matrix_column - 1)
                                                               : binding_.place(spot.row) + ", column 1";
  }

  void remark(int view, int row, const Suspect& line, Finding finding) {
    constexpr int kMostRemarks = 5;
    if (finding != Finding::kDoubt && finding != Finding::kOddData) return;
    if (finding == Finding::kOddData && (count(remarks_) >= kMostRemarks || remarks_.contains(row))) return;
    const int labels = view != kByRow ? view : std::ranges::max(indices(count(survey_.labels)), {}, [&](int at) {
      return survey_.word(at, row);
    });
    const std::string& name = survey_.label(labels, row);
    const std::string table = binding_.naming().table_name();
    const std::string what = name.empty() ? fmt::format("a row without {}", quote(header_of(labels))) : quote(name);
    const std::string skipping = mapping_advice(mapping_line(table, "skip", header_of(labels), "", name));
    std::string text = fmt::format("{}: {} ", place(labels, row), what);
    if (finding == Finding::kOddData) {
      text += line.sum.is_whole() ? "equals the sum of others, and is read as data"
                                  : "is read as a name, since it is not the sum of the others";
      text += ". If it is a total, " + skipping;
    } else {
      text += doubt_words(line);
      text += fmt::format(". To leave it out, {}; to keep it, the line {}", skipping,
                          mapping_line(table, "keep", "", "", name));
    }
    remarks_[row] = {finding == Finding::kDoubt, text};
  }

  const Binding& binding_;
  const Schema& schema_;
  const Survey& survey_;
  TotalJudge judge_;
  bool has_witnesses_;
  std::vector<bool> is_total_;
  std::map<int, Remark> remarks_;  ///< By row.
  bool has_changed_ = false;
};

}  // namespace

bool needs_survey(const Binding& binding, Witnesses& witnesses) {
  const Schema& schema = binding.schema();
  const Layout& layout = binding.layout();
  if (!schema.is_hand_made || schema.columns[0].kind.empty() || binding.position(0) == kNone) return false;
  if (!schema.is_lanes()) return true;
  if (!layout.is_matrix) return false;
  // Such a matrix may have millions of cells. A total in it has a name that sounds so, or that no other table knows.
  const auto has_odd_name = [&](std::span<const std::string> names, int column) {
    return std::ranges::any_of(names, [&](const std::string& name) {
      return total_word(name) != TotalWord::kNoWord || !witnesses.mention(schema, schema.columns[column].kind, name);
    });
  };
  return has_odd_name(std::span(layout.headers).subspan(1), 1 - layout.side_column) ||
         has_odd_name(witnesses.side_names(binding.naming(), layout), layout.side_column);
}

Margins find_margins(const Binding& binding, const Survey& survey, Witnesses& witnesses) {
  return MarginFinder(binding, survey, &witnesses).find();
}

std::set<std::string> names_that_add_up(const TableSet& set, const Binding& binding) {
  const Survey found = survey(set, binding, nullptr);
  if (found.labels.empty()) return {};
  const std::vector<bool> is_total = MarginFinder(binding, found, nullptr).find().is_total;
  std::set<std::string> names;
  for (const Survey::Labels& labels : found.labels) {
    std::vector<int> left = labels.uses;
    for (int row = 0; row < count(is_total); ++row) {
      if (is_total[row] && --left[labels.of_row[row]] == 0) names.insert(name_key(labels.texts[labels.of_row[row]]));
    }
  }
  return names;
}

}  // namespace echelon
