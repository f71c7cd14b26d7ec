#pragma once

#include <set>
#include <span>
#include <string>

#include "files/table/lines.hpp"
#include "files/table/total_rules.hpp"

namespace echelon {

/// A view is a column of a survey's labels, whose lines are the rows with one label; or it is this, the rows
/// themselves.
inline constexpr int kByRow = kNone;

/// Whether many rows share a label, so that a total may be spread over them.
bool has_label_views(const Binding& binding);

/// Gathers the evidence on one line of a survey, and has total_rules.cpp weigh it.
class TotalJudge {
 public:
  /// Without witnesses every name is a stranger.
  TotalJudge(const Binding& binding, const Survey& survey, Witnesses* witnesses);

  /// What can be seen of the line that begins in this row, without adding up or asking.
  [[nodiscard]] Suspect face_of(int view, int row) const;
  /// Against a sum of other lines. It fills in the rest of the suspect.
  Finding judge(int view, const Lines& lines, int at, const RunningSum& sum, bool follows_total, Suspect& line);
  /// The column of labels whose name sounds like a total and is known to no other table, or kNone.
  int strange_total_name(int view, int row);
  void note_total_label(const std::string& label) { total_labels_.insert(label); }

 private:
  void add_up(std::span<const Figure> figures, const RunningSum& sum, Suspect& line) const;
  [[nodiscard]] bool is_worth_asking(const Suspect& line, bool follows_total) const;
  [[nodiscard]] bool is_required(int labels) const;
  [[nodiscard]] bool is_protected(const std::string& name) const;
  [[nodiscard]] bool is_proven_by_place(int row, const Suspect& line, std::span<const Figure> figures,
                                        const RunningSum& sum) const;
  [[nodiscard]] bool names_neighbour(int labels, int row) const;
  Repute repute(int labels, int row, bool is_striking);
  Repute row_repute(int row, const Suspect& line, bool is_striking);

  const Binding& binding_;
  const Schema& schema_;
  const Survey& survey_;
  Witnesses* witnesses_;
  bool has_places_;
  bool are_witnesses_short_;
  std::set<std::string> total_labels_;
};

}  // namespace echelon
