#include "files/table/total_judge.hpp"

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "files/table/matrix_rows.hpp"
#include "files/table/text.hpp"
#include "files/table/witnesses.hpp"

namespace echelon {

bool has_label_views(const Binding& binding) { return binding.layout().is_matrix || binding.schema().sums_rows(); }

TotalJudge::TotalJudge(const Binding& binding, const Survey& survey, Witnesses* witnesses)
    : binding_(binding),
      schema_(binding.schema()),
      survey_(survey),
      witnesses_(witnesses),
      has_places_(std::ranges::any_of(survey.rows, &Survey::Line::is_placed)),
      are_witnesses_short_(witnesses != nullptr && witnesses->are_short()) {}

bool TotalJudge::is_required(int labels) const {
  const int column = survey_.labels[labels].column;
  return column != kNone && schema_.columns[column].required;
}
/// An error value must reach the reader, which refuses it.
bool TotalJudge::is_protected(const std::string& name) const {
  const std::vector<std::string>& kept = binding_.naming().stated().kept_names;
  return is_spreadsheet_error(name) || name.starts_with(kErrorValue) ||
         (!kept.empty() && std::ranges::count(kept, name_key(name)) > 0);
}

Repute TotalJudge::repute(int labels, int row, bool is_striking) {
  const int column = survey_.labels[labels].column;
  const std::string& name = survey_.label(labels, row);
  if (name.empty() && is_required(labels)) return Repute::kStranger;
  if (column == kNone || name.empty()) return Repute::kUnwitnessed;
  if (witnesses_ == nullptr) return Repute::kStranger;
  const std::string& kind = schema_.columns[column].kind;
  const bool is_doubted = is_striking || survey_.word(labels, row) != TotalWord::kNoWord;
  if (is_doubted ? witnesses_->vouch(schema_, kind, name) : witnesses_->mention(schema_, kind, name))
    return Repute::kKnown;
  const bool lacks_place = has_places_ && column == 0 && !survey_.rows[row].is_placed;
  return lacks_place || witnesses_->list_all(schema_, kind) ? Repute::kStranger : Repute::kUnwitnessed;
}

Suspect TotalJudge::face_of(int view, int row) const {
  Suspect line;
  const Cell::Origin origin = survey_.rows[row].origin;
  if (view != kByRow) {
    const bool is_across = survey_.labels[view].position == MatrixRows::kTop;
    // A pivot gives both its margins one name.
    line.word = total_labels_.contains(survey_.label(view, row)) ? TotalWord::kAlone : survey_.word(view, row);
    line.is_blank = survey_.label(view, row).empty();
    line.has_formula =
        binding_.layout().is_matrix && origin == (is_across ? Cell::Origin::kSumOfRow : Cell::Origin::kSumOfColumn);
    return line;
  }
  line.is_row = true;
  line.has_formula = origin == Cell::Origin::kSumOfColumn;
  line.word = survey_.rows[row].word;
  line.lacks_name = survey_.rows[row].lacks_name;
  return line;
}

/// A row is as doubtful as its most doubtful name. A label that many rows have is judged as one line, elsewhere.
Repute TotalJudge::row_repute(int row, const Suspect& line, bool is_striking) {
  Repute worst = Repute::kKnown;
  for (int labels = 0; labels < count(survey_.labels); ++labels) {
    if (is_protected(survey_.label(labels, row))) return Repute::kKnown;
    const Survey::Labels& own = survey_.labels[labels];
    const Repute found = repute(labels, row, is_striking);
    const bool is_judged_elsewhere = has_label_views(binding_) && own.uses[own.of_row[row]] > 1;
    const bool is_telling = survey_.word(labels, row) != TotalWord::kNoWord && !is_judged_elsewhere;
    // A formula that sums its column proves a total unless every name of the row is known.
    const bool is_unproven = line.has_formula && (own.column != kNone || schema_.sums_rows());
    if (found == Repute::kStranger || is_telling || is_unproven) worst = std::max(worst, found);
  }
  return worst;
}

/// A site's own coordinates prove it, unless they add up too.
bool TotalJudge::is_proven_by_place(int row, const Suspect& line, std::span<const Figure> figures,
                                    const RunningSum& sum) const {
  if (!survey_.rows[row].is_placed) return false;
  std::vector<Figure> coordinates;
  for (const Figure& figure : figures) {
    if (schema_.columns[survey_.numeric_columns[figure.facet]].is_position()) coordinates.push_back(figure);
  }
  const Agreement agreement = sum.compare(coordinates);
  if (line.word == TotalWord::kNoWord) return !agreement.is_whole() || agreement.strength < kConvincing;
  const bool is_mean = line.word == TotalWord::kAlone && sum.compare(coordinates, true).is_whole();
  return !(agreement.is_whole() && agreement.sums > 0) && !is_mean;
}

int TotalJudge::strange_total_name(int view, int row) {
  if (witnesses_ == nullptr || (view == kByRow && survey_.rows[row].is_placed)) return kNone;
  const Suspect line = face_of(view, row);
  if (line.word == TotalWord::kNoWord) return kNone;
  for (int labels = 0; labels < count(survey_.labels); ++labels) {
    const TotalWord own = survey_.word(labels, row);
    const bool is_in_view = view == kByRow || labels == view;
    if (!is_in_view || own == TotalWord::kNoWord || is_protected(survey_.label(labels, row))) continue;
    const bool is_part_of_name = own == TotalWord::kWithin && !names_neighbour(labels, row);
    if (is_part_of_name && !line.lacks_name && survey_.has_figures(row)) continue;
    if (line.lacks_name) return labels;
    const int column = survey_.labels[labels].column;
    if (column == kNone || repute(labels, row, true) != Repute::kStranger) continue;
    // What adds up only in another table is real here.
    if (!binding_.layout().is_matrix ||
        !witnesses_->mention(schema_, schema_.columns[column].kind, survey_.label(labels, row)))
      return labels;
  }
  return kNone;
}

/// Such as "Bakery total" below Bakery.
bool TotalJudge::names_neighbour(int labels, int row) const {
  const std::string rest = without_total_words(survey_.label(labels, row));
  for (int other = 0; other < count(survey_.labels) && row > 0; ++other) {
    const bool is_comparable = other == labels || survey_.labels[other].column == kNone;
    if (is_comparable && rest == keyword(survey_.label(other, row - 1))) return true;
  }
  return false;
}

void TotalJudge::add_up(std::span<const Figure> figures, const RunningSum& sum, Suspect& line) const {
  line.sum = sum.compare(figures);
  const bool may_be_mean = line.word == TotalWord::kAlone || (line.is_last && !line.is_row);
  if (line.sum.is_whole() || !may_be_mean) return;
  // Of few numbers, one is often the mean of the others.
  const Agreement mean = sum.compare(figures, true);
  if (!mean.is_whole() || mean.sums == 0) return;
  if (line.word != TotalWord::kAlone) {
    line.is_like_mean = mean.covers_all && mean.sums >= kConvincing && mean.distinct > 1;
  } else if (witnesses_ != nullptr || mean.distinct > 1) {
    line.sum = mean;
  }
}

bool TotalJudge::is_worth_asking(const Suspect& line, bool follows_total) const {
  if (line.has_formula) return true;
  const bool is_named_total = line.word == TotalWord::kAlone;
  const bool agrees = line.sum.equal > 0 && (line.is_row || line.sum.equal >= line.sum.unequal);
  // What is found without witnesses takes away a name's repute in other tables, so chance must not suffice.
  if (witnesses_ == nullptr)
    return agrees && (line.sum.strength >= kNotable || line.lacks_name || (is_named_total && line.sum.sums > 0));
  if ((is_named_total && !line.is_row) || line.is_like_mean) return true;
  // One equal number is worth reading a long table for only where subtotals have been seen.
  const bool is_one_number = line.sum.sums == 0 && line.sum.equal < kConvincing;
  const bool has_sign = line.word != TotalWord::kNoWord || line.lacks_name || line.is_blank;
  return agrees && (has_sign || !is_one_number || follows_total || are_witnesses_short_);
}

Finding TotalJudge::judge(int view, const Lines& lines, int at, const RunningSum& sum, bool follows_total,
                          Suspect& line) {
  const int row = lines.first_row(at);
  line.is_last = at + 1 == lines.size();
  add_up(lines.figures(at), sum, line);
  if (!is_worth_asking(line, follows_total)) return Finding::kData;
  const bool is_striking = line.has_formula || line.sum.strength >= kNotable;
  if (view == kByRow) {
    if (is_proven_by_place(row, line, lines.figures(at), sum)) return Finding::kData;
    line.repute = row_repute(row, line, is_striking);
    // A customer called Total has many rows, and one of them may well equal those above it.
    const Survey::Labels& first = survey_.labels[0];
    const bool is_one_of_many = line.repute == Repute::kKnown && first.uses[first.of_row[row]] > 1;
    return is_one_of_many && !line.has_formula ? Finding::kData : judge_row(line);
  }
  if (is_protected(survey_.label(view, row)) || (line.is_blank && is_required(view))) return Finding::kData;
  // One order that is the sum of its customer's other orders is chance.
  const bool is_other = survey_.labels[view].column == kNone;
  if (is_other && line.word == TotalWord::kNoWord && line.sum.equal < 2) return Finding::kData;
  line.repute = repute(view, row, is_striking);
  const Finding finding = judge_label(line);
  return is_other && finding == Finding::kOddData && !line.sum.is_whole() ? Finding::kData : finding;
}

}  // namespace echelon
