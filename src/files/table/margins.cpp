// A total is the sum of all other lines, or of those since an earlier total. That is tried for the rows of a list, and
// for each column of labels, downwards and upwards, until nothing more is found. total_rules.cpp weighs each match.
#include "files/table/margins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "files/table/lines.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/matrix_rows.hpp"
#include "files/table/text.hpp"
#include "files/table/total_rules.hpp"
#include "files/table/witnesses.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// Such as customer, region, country and all.
constexpr int kLevelsOfTotals = 4;
/// In place of a column of labels: the rows themselves.
constexpr int kByRow = kNone;

class MarginFinder {
 public:
  /// Without witnesses every name is a stranger.
  MarginFinder(const Binding& binding, const Survey& survey, Witnesses* witnesses)
      : binding_(binding),
        schema_(binding.schema()),
        survey_(survey),
        witnesses_(witnesses),
        is_total_(survey.rows.size()) {
    has_places_ = std::ranges::any_of(survey.rows, &Survey::Line::is_placed);
    are_witnesses_short_ = witnesses != nullptr && witnesses->are_short();
  }

  Margins find() {
    constexpr int kMostRounds = 4;
    for (int round = 0; round < kMostRounds && (round == 0 || has_changed_); ++round) {
      has_changed_ = false;
      remarks_.clear();
      for (const int view : views()) examine(view);
    }
    Margins margins;
    if (witnesses_ != nullptr) drop_unexplained_totals(margins);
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

  [[nodiscard]] bool has_label_views() const {
    return (binding_.layout().is_matrix || schema_.sums_rows()) && !survey_.numeric_columns.empty();
  }

  /// Order numbers and dates do not: none of them sounds like a total, or has a large share of the whole.
  [[nodiscard]] bool may_hold_total(const Survey::Labels& labels) const {
    constexpr double kLargeShare = 0.15;
    std::vector<double> amounts(labels.texts.size());
    for (int row = 0; row < count(survey_.rows); ++row) {
      const int label = labels.of_row[row];
      if (labels.words[label] != TotalWord::kNoWord || labels.texts[label].empty()) return true;
      if (!std::isnan(survey_.value(row, 0))) amounts[label] += survey_.value(row, 0);
    }
    return std::ranges::max(amounts) >= kLargeShare * sum(amounts);
  }

  [[nodiscard]] std::vector<int> views() const {
    std::vector<int> found;
    const auto keys =
        std::ranges::count_if(survey_.labels, [](const Survey::Labels& one) { return one.column != kNone; });
    for (int at = 0; at < count(survey_.labels) && has_label_views(); ++at) {
      const Survey::Labels& labels = survey_.labels[at];
      // A row for all periods beside rows for some is no total of them.
      const bool is_optional = labels.column != kNone && !schema_.columns[labels.column].needs_table.empty();
      if (count(labels.texts) > 1 && !is_optional && (labels.column == kNone ? may_hold_total(labels) : keys > 1))
        found.push_back(at);
    }
    if (!binding_.layout().is_matrix) found.push_back(kByRow);
    return found;
  }

  [[nodiscard]] const std::string& label(int labels, int row) const {
    return survey_.labels[labels].texts[survey_.labels[labels].of_row[row]];
  }
  [[nodiscard]] TotalWord word(int labels, int row) const {
    return survey_.labels[labels].words[survey_.labels[labels].of_row[row]];
  }
  [[nodiscard]] bool is_required(int labels) const {
    const int column = survey_.labels[labels].column;
    return column != kNone && schema_.columns[column].required;
  }
  /// An error value must reach the reader, which refuses it.
  [[nodiscard]] bool is_protected(const std::string& name) const {
    const std::vector<std::string>& kept = binding_.naming().stated().kept_names;
    return is_spreadsheet_error(name) || name.starts_with(kErrorValue) ||
           (!kept.empty() && std::ranges::count(kept, name_key(name)) > 0);
  }

  Repute repute(int labels, int row, bool is_striking) {
    const int column = survey_.labels[labels].column;
    const std::string& name = label(labels, row);
    if (name.empty() && is_required(labels)) return Repute::kStranger;
    if (column == kNone || name.empty()) return Repute::kUnwitnessed;
    if (witnesses_ == nullptr) return Repute::kStranger;
    const std::string& kind = schema_.columns[column].kind;
    const bool is_doubted = is_striking || word(labels, row) != TotalWord::kNoWord;
    if (is_doubted ? witnesses_->vouch(schema_, kind, name) : witnesses_->mention(schema_, kind, name))
      return Repute::kKnown;
    const bool lacks_place = has_places_ && column == 0 && !survey_.rows[row].is_placed;
    return lacks_place || witnesses_->list_all(schema_, kind) ? Repute::kStranger : Repute::kUnwitnessed;
  }

  /// What can be seen of a line without adding up or asking.
  [[nodiscard]] Suspect face_of(int view, int row) const {
    Suspect line;
    const Cell::Origin origin = survey_.rows[row].origin;
    if (view != kByRow) {
      const bool is_across = survey_.labels[view].position == MatrixRows::kTop;
      // A pivot gives both its margins one name.
      line.word = total_labels_.contains(label(view, row)) ? TotalWord::kAlone : word(view, row);
      line.is_blank = label(view, row).empty();
      line.has_formula =
          binding_.layout().is_matrix && origin == (is_across ? Cell::Origin::kSumOfRow : Cell::Origin::kSumOfColumn);
      return line;
    }
    line.is_row = true;
    line.has_formula = origin == Cell::Origin::kSumOfColumn;
    for (int labels = 0; labels < count(survey_.labels); ++labels) {
      line.word = std::max(line.word, word(labels, row));
      line.lacks_name = line.lacks_name || (is_required(labels) && label(labels, row).empty());
    }
    return line;
  }

  /// A row is as doubtful as its most doubtful name. A label that many rows have is judged as one line, elsewhere.
  Repute row_repute(int row, const Suspect& line, bool is_striking) {
    Repute worst = Repute::kKnown;
    for (int labels = 0; labels < count(survey_.labels); ++labels) {
      if (is_protected(label(labels, row))) return Repute::kKnown;
      const Survey::Labels& own = survey_.labels[labels];
      const Repute found = repute(labels, row, is_striking);
      const bool is_judged_elsewhere = has_label_views() && own.uses[own.of_row[row]] > 1;
      const bool is_telling = word(labels, row) != TotalWord::kNoWord && !is_judged_elsewhere;
      // A formula that sums its column proves a total unless every name of the row is known.
      const bool is_unproven = line.has_formula && (own.column != kNone || schema_.sums_rows());
      if (found == Repute::kStranger || is_telling || is_unproven) worst = std::max(worst, found);
    }
    return worst;
  }

  /// A site's own coordinates prove it, unless they add up too.
  [[nodiscard]] bool is_proven_by_place(int row, const Suspect& line, std::span<const Figure> figures,
                                        const RunningSum& sum) const {
    if (!survey_.rows[row].is_placed) return false;
    std::vector<Figure> coordinates;
    for (const Figure& figure : figures) {
      if (schema_.columns[survey_.numeric_columns[figure.facet]].is_position()) coordinates.push_back(figure);
    }
    const Agreement agreement = sum.compare(coordinates);
    if (line.word == TotalWord::kNoWord) return !agreement.is_whole() || agreement.strength < 3;
    const bool is_mean = line.word == TotalWord::kAlone && sum.compare(coordinates, true).is_whole();
    return !(agreement.is_whole() && agreement.sums > 0) && !is_mean;
  }

  /// Fills in the sum and the repute. The other tables are asked only if something speaks for a total.
  Finding judge(int view, const Lines& lines, int at, const RunningSum& sum, Suspect& line) {
    const int row = lines.first_row(at);
    line.sum = sum.compare(lines.figures(at));
    if (line.word == TotalWord::kAlone && !line.sum.is_whole()) {
      const Agreement mean = sum.compare(lines.figures(at), true);
      // Of few numbers, one is often the mean of the others.
      const bool is_mean = mean.is_whole() && mean.sums > 0 && (witnesses_ != nullptr || mean.distinct > 1);
      if (is_mean) line.sum = mean;
    }
    line.is_last = at + 1 == lines.size();
    if (line.is_last && view != kByRow && !line.sum.is_whole()) {
      const Agreement mean = sum.compare(lines.figures(at), true);
      line.is_like_mean = mean.is_whole() && mean.covers_all && mean.sums > 2 && mean.distinct > 1;
    }
    const bool may_be_named_total = (line.word == TotalWord::kAlone && view != kByRow) || line.is_like_mean;
    const bool agrees = line.sum.equal > 0 && (view == kByRow || line.sum.equal >= line.sum.unequal);
    if (!agrees && !line.has_formula && !may_be_named_total) return Finding::kData;
    // One equal number is worth reading a long table for only where subtotals have been seen.
    const bool has_sign =
        line.word != TotalWord::kNoWord || line.lacks_name || line.is_blank || line.has_formula || line.is_like_mean;
    if (!has_sign && line.sum.sums == 0 && line.sum.equal < 3 && !expects_subtotals_ && !are_witnesses_short_)
      return Finding::kData;
    const bool is_striking = line.has_formula || line.sum.strength > 1;
    // What is found without witnesses takes away a name's standing in other tables, so chance must not suffice.
    if (witnesses_ == nullptr && !is_striking && !line.lacks_name &&
        !(line.word == TotalWord::kAlone && line.sum.sums > 0))
      return Finding::kData;
    if (view == kByRow) {
      if (is_proven_by_place(row, line, lines.figures(at), sum)) return Finding::kData;
      line.repute = row_repute(row, line, is_striking);
      // A customer called Total has many rows, and one of them may well equal those above it.
      const Survey::Labels& first = survey_.labels[0];
      if (line.repute == Repute::kKnown && !line.has_formula && first.uses[first.of_row[row]] > 1)
        return Finding::kData;
      return judge_row(line);
    }
    if (is_protected(label(view, row)) || (line.is_blank && is_required(view))) return Finding::kData;
    // One order that is the sum of its customer's other orders is chance.
    const bool is_other = survey_.labels[view].column == kNone;
    if (is_other && line.word == TotalWord::kNoWord && line.sum.equal < 2) return Finding::kData;
    line.repute = repute(view, row, is_striking);
    const Finding finding = judge_label(line);
    return is_other && finding == Finding::kOddData && !line.sum.is_whole() ? Finding::kData : finding;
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
        Suspect line = face_of(view, lines.first_row(at));
        if ((line.word != TotalWord::kNoWord) != with_word) continue;
        all.remove(lines.figures(at));
        const Finding finding = judge(view, lines, at, all, line);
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
    std::vector<RunningSum> levels(kLevelsOfTotals, RunningSum(lines.facets()));
    int levels_apart = 1;
    std::vector<int> totals;
    std::vector<std::pair<int, Suspect>> perhaps;
    Perhapses evidence;
    for (int step = 0; step < lines.size(); ++step) {
      const int at = upwards ? lines.size() - 1 - step : step;
      const int row = lines.first_row(at);
      Suspect line = face_of(view, row);
      Finding finding = Finding::kData;
      int level = 0;
      for (; level < levels_apart; ++level) {
        finding = judge(view, lines, at, levels[level], line);
        if (finding == Finding::kTotal || finding == Finding::kPerhaps) break;
        if (line.sum.is_whole()) remark(view, row, line, finding);
      }
      if (finding == Finding::kTotal) totals.push_back(row);
      if (finding == Finding::kPerhaps) {
        perhaps.emplace_back(row, line);
        evidence.add(line);
      }
      if (level < levels_apart) {
        expects_subtotals_ = true;
        for (int lower = 0; lower <= level; ++lower) levels[lower].clear();
        levels_apart = std::min(kLevelsOfTotals, std::max(levels_apart, level + 2));
      } else if (!is_unexplained_total(view, row)) {
        for (RunningSum& sum : levels) sum.add(lines.figures(at));
      }
    }
    expects_subtotals_ = false;
    const bool is_proven = evidence.are_totals(levels[0].is_empty() || !totals.empty());
    for (const auto& [row, line] : perhaps) {
      if (is_proven) totals.push_back(row);
      if (!is_proven && line.sum.sums > 0) remark(view, row, line, Finding::kOddData);
    }
    drop(view, totals);
    return !totals.empty();
  }

  /// The column whose name sounds like a total and is known to no other table, if any.
  int strange_total_name(int view, int row) {
    if (witnesses_ == nullptr || (view == kByRow && survey_.rows[row].is_placed)) return kNone;
    const Suspect line = face_of(view, row);
    if (line.word == TotalWord::kNoWord) return kNone;
    for (int labels = 0; labels < count(survey_.labels); ++labels) {
      const TotalWord own = word(labels, row);
      if ((view != kByRow && labels != view) || own == TotalWord::kNoWord || is_protected(label(labels, row))) continue;
      if (own == TotalWord::kWithin && !names_neighbour(labels, row) && !line.lacks_name && has_figures(row)) continue;
      if (line.lacks_name) return labels;
      const int column = survey_.labels[labels].column;
      if (column == kNone || repute(labels, row, true) != Repute::kStranger) continue;
      // What adds up only in another table is real here.
      if (!binding_.layout().is_matrix ||
          !witnesses_->mention(schema_, schema_.columns[column].kind, label(labels, row)))
        return labels;
    }
    return kNone;
  }
  bool is_unexplained_total(int view, int row) { return strange_total_name(view, row) != kNone; }

  /// Such as "Bakery total" below Bakery.
  [[nodiscard]] bool names_neighbour(int labels, int row) const {
    const std::string rest = without_total_words(label(labels, row));
    for (int other = 0; other < count(survey_.labels) && row > 0; ++other) {
      const bool is_comparable = other == labels || survey_.labels[other].column == kNone;
      if (is_comparable && rest == keyword(label(other, row - 1))) return true;
    }
    return false;
  }

  /// A total goes stale when rows are added or left out. It could not be served or used, so no plan changes without it.
  void drop_unexplained_totals(Margins& margins) {
    for (const int view : binding_.layout().is_matrix ? std::vector{0, 1} : std::vector{kByRow}) {
      std::vector<int> rows;
      std::set<std::string> names;
      for (int row = 0; row < count(survey_.rows); ++row) {
        const int labels = is_total_[row] ? kNone : strange_total_name(view, row);
        if (labels == kNone) continue;
        rows.push_back(row);
        if (has_figures(row) && count(names) < 3 && names.insert(label(labels, row)).second)
          margins.warnings.push_back(
              fmt::format("{}: {} is left out as a total, since no other table knows it. But it is not the sum of the "
                          "other rows, so some may be missing",
                          place(labels, row), quote(label(labels, row))));
      }
      drop(view, rows);
    }
  }

  [[nodiscard]] bool has_figures(int row) const {
    return std::ranges::any_of(indices(count(survey_.numeric_columns)),
                               [&](int at) { return !std::isnan(survey_.value(row, at)); });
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
      if (!label(view, row).empty()) total_labels_.insert(label(view, row));
    }
    for (int row = 0; row < count(is_total_); ++row) is_total_[row] = is_total_[row] || is_dropped[labels.of_row[row]];
  }

  [[nodiscard]] std::string header_of(int labels) const {
    const Survey::Labels& own = survey_.labels[labels];
    return binding_.layout().is_matrix ? schema_.columns[own.column].name : binding_.layout().headers[own.position];
  }

  [[nodiscard]] std::string place(int labels, int row) const {
    const Survey::Line& line = survey_.rows[row];
    if (!binding_.layout().is_matrix)
      return fmt::format("{}, column {}", binding_.place(line.number), quote(header_of(labels)));
    return survey_.labels[labels].position == MatrixRows::kTop ? binding_.header_place(line.matrix_column - 1)
                                                               : binding_.place(line.number) + ", column 1";
  }

  void remark(int view, int row, const Suspect& line, Finding finding) {
    constexpr int kMostRemarks = 5;
    if (finding != Finding::kDoubt && finding != Finding::kOddData) return;
    if (finding == Finding::kOddData && (count(remarks_) >= kMostRemarks || remarks_.contains(row))) return;
    const int labels =
        view != kByRow ? view
                       : std::ranges::max(indices(count(survey_.labels)), {}, [&](int at) { return word(at, row); });
    const std::string& name = label(labels, row);
    const std::string table = binding_.naming().table_name();
    const std::string what = name.empty() ? fmt::format("a row without {}", quote(header_of(labels))) : quote(name);
    const std::string skipping = mapping_advice(mapping_line(table, "skip", header_of(labels), "", name));
    std::string text = fmt::format("{}: {} ", place(labels, row), what);
    if (finding == Finding::kOddData) {
      text += line.sum.is_whole() ? "equals the sum of others, and is read as data"
                                  : "is read as a name, since it is not the sum of the others";
      text += ". If it is a total, " + skipping;
    } else {
      text += line.repute == Repute::kKnown ? "adds up like a total, but another table knows the name"

              : line.is_like_mean   ? "is the mean of the others, though that could be chance"
              : line.sum.is_whole() ? "adds up like a total, though that could be chance"
                                    : "adds up like a total in some places, and not in others";
      text += fmt::format(". To leave it out, {}; to keep it, the line {}", skipping,
                          mapping_line(table, "keep", "", "", name));
    }
    remarks_[row] = {finding == Finding::kDoubt, text};
  }

  const Binding& binding_;
  const Schema& schema_;
  const Survey& survey_;
  Witnesses* witnesses_;
  bool has_places_ = false;
  bool are_witnesses_short_ = false;
  std::vector<bool> is_total_;
  std::set<std::string> total_labels_;
  std::map<int, Remark> remarks_;  ///< By row.
  bool has_changed_ = false;
  bool expects_subtotals_ = false;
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
